// Node's module hooks for a user's files. They are bundled on their own, since older versions of Node
// run hooks in another thread. Newer ones run them synchronously, so none of them awaits anything.
import { existsSync, readFileSync, statSync } from "node:fs";
import type { InitializeHook, LoadHook, LoadHookContext, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { quoted, suggestion } from "@plugbus/text-input";
import { noteInput } from "../frame/watched-inputs.js";
import { compileFile, isTypeScript } from "./compile.js";
import { isOwnFile } from "./paths.js";

export interface HookData {
  /** The names that each importable package exports. */
  readonly packages: Readonly<Record<string, readonly string[]>>;
  /** The packages themselves are in the main thread, under the global symbol of this name. */
  readonly registry: string;
}

const SCHEME = "plugbus:";
const MODULE_SYNTAX =
  /^\s*(?:export\s*(?:default\b|const\b|function\b|class\b|[{*])|import\s+[\w{*"'])/m;

let data: HookData;

export const initialize: InitializeHook<HookData> = (given) => {
  data = given;
};

function userPath(url: string | undefined): string | undefined {
  const path = url?.startsWith("file:") ? fileURLToPath(url) : undefined;
  return path === undefined || isOwnFile(path) ? undefined : path;
}

/** Newer versions of Node call the hooks for `require` too. Node 20 gives `load` no conditions. */
function isImport({ conditions }: { readonly conditions?: Iterable<string> }): boolean {
  return !conditions || [...conditions].includes("import");
}

/** As in TypeScript, "./card.js" and "./card" both find card.ts. */
function findNeighbour(wanted: URL, importer: string): URL | undefined {
  const path = wanted.pathname;
  const source = path.replace(/\.([cm]?)js$/, ".$1ts");
  const exact = isTypeScript(importer) ? [source, path] : [path, source];
  const guesses = [".ts", ".js", "/index.ts", "/index.js"].map((ending) => path + ending);
  const candidates = [...exact, ...guesses].map((pathname) =>
    Object.assign(new URL(wanted), { pathname }),
  );
  const found = candidates.find((url) => existsSync(url) && statSync(url).isFile());
  if (!found) for (const url of candidates) noteInput(fileURLToPath(url));
  return found;
}

/** Node does not say on which line an import failed, so that is added as a frame of the stack. */
function explainMissing(error: unknown, specifier: string, importer: string): never {
  const failure = error as NodeJS.ErrnoException;
  if (failure.code !== "ERR_MODULE_NOT_FOUND") throw failure;
  let reason = "no such package is installed";
  if (/^[./]/.test(specifier)) reason = "there is no such file";
  if (specifier.startsWith("@plugbus/")) reason = suggestion(specifier, Object.keys(data.packages));
  const lines = readFileSync(importer, "utf8").split("\n");
  const line = lines.findIndex((text) => text.split(/["'`]/).includes(specifier)) + 1;
  failure.message = `cannot import ${quoted(specifier)}: ${reason}`;
  failure.stack = `Error: ${failure.message}\n    at ${importer}:${line || 1}:1`;
  throw failure;
}

export const resolve: ResolveHook = (specifier, context, next) => {
  const importer = userPath(context.parentURL);
  if (importer === undefined || !isImport(context)) {
    return next(specifier, context);
  }
  // Even an installed copy is passed over: the kernel would not recognise the classes of another.
  if (Object.hasOwn(data.packages, specifier)) {
    return { url: SCHEME + specifier, format: "module", shortCircuit: true };
  }
  const neighbour = specifier.startsWith(".")
    ? findNeighbour(new URL(specifier, context.parentURL), importer)
    : undefined;
  const explain = (error: unknown): never => explainMissing(error, specifier, importer);
  try {
    const found = next(neighbour?.href ?? specifier, context);
    return "then" in found ? found.catch(explain) : found;
  } catch (error) {
    return explain(error);
  }
};

function packageSource(name: string): string {
  const exports = `globalThis[Symbol.for(${JSON.stringify(data.registry)})][${JSON.stringify(name)}]`;
  return `export const { ${data.packages[name]?.join(", ") ?? ""} } = ${exports};`;
}

function compiledSource(path: string, url: string): string {
  const { code, sourceMap } = compileFile(path);
  const map = JSON.stringify({ ...(JSON.parse(sourceMap) as object), sources: [url] });
  const encoded = Buffer.from(map).toString("base64");
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${encoded}`;
}

/** Undefined leaves the file to Node. */
function moduleSource(url: string, context: LoadHookContext): string | undefined {
  if (url.startsWith(SCHEME)) return packageSource(url.slice(SCHEME.length));
  const path = userPath(url);
  if (path === undefined) return undefined;
  const isInstalled = path.includes("node_modules");
  if (!isInstalled) noteInput(path);
  if (isTypeScript(path)) return compiledSource(path, url);
  // TypeScript projects mostly import JSON without the attribute on which Node insists.
  if (path.endsWith(".json") && isImport(context) && !context.importAttributes.type) {
    return `export default ${readFileSync(path, "utf8")}`;
  }
  if (isInstalled || !path.endsWith(".js")) return undefined;
  // `npm init` declares a folder to be CommonJS, which a driver's `export` would not survive.
  const source = readFileSync(path, "utf8");
  return MODULE_SYNTAX.test(source) ? source : undefined;
}

export const load: LoadHook = (url, context, next) => {
  const source = moduleSource(url, context);
  return source === undefined
    ? next(url, context)
    : { format: "module", source, shortCircuit: true };
};
