// The lab's two generated modules: the sandbox's worker as text, and the types for the editor.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";

const site = join(import.meta.dirname, "..");
const packages = join(site, "../../packages");
const require = createRequire(import.meta.url);
const manifestOf = (name) => JSON.parse(readFileSync(join(packages, name, "package.json"), "utf8"));

async function sandboxWorker() {
  const { outputFiles, metafile } = await build({
    absWorkingDir: site,
    entryPoints: ["src/lab/sandbox/worker.ts"],
    conditions: ["@plugbus/source"],
    bundle: true,
    write: false,
    metafile: true,
    target: "es2023",
    // Names are kept, since errors show them to the user.
    minifyWhitespace: true,
    minifySyntax: true,
  });
  const inputs = Object.keys(metafile.inputs).map((file) => join(site, file));
  return { value: outputFiles[0].text, inputs };
}

/** TypeScript's own library files, with those that they refer to. */
function addLibrary(files, name) {
  const file = `lib.${name}.d.ts`;
  if (files[`/${file}`]) return;
  const text = readFileSync(join(dirname(require.resolve("typescript")), file), "utf8");
  files[`/${file}`] = text;
  for (const [, other] of text.matchAll(/<reference lib="(.+?)"/g)) addLibrary(files, other);
}

function declarations() {
  const ts = require("typescript");
  const files = {};
  const inputs = [];
  for (const library of ["es2023", "esnext.disposable", "webworker"]) addLibrary(files, library);
  // The packages that a user's file can import are those that the lab package depends on.
  for (const name of Object.keys(manifestOf("lab").dependencies)) {
    const [, folder] = /^@plugbus\/(.+)/.exec(name) ?? [];
    if (!folder) continue;
    files[`/node_modules/${name}/package.json`] = JSON.stringify(manifestOf(folder));
    inputs.push(...ts.sys.readDirectory(join(packages, folder, "src"), [".ts"]));
  }
  const base = join(packages, "../tsconfig.base.json");
  const { config } = ts.readConfigFile(base, ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, packages);
  const emitting = { noEmit: false, noCheck: true, emitDeclarationOnly: true, stripInternal: true };
  ts.createProgram(inputs, { ...options, ...emitting }).emit(undefined, (file, text) => {
    const [, folder, path] = /.*\/packages\/([^/]+)\/src\/(.+)/.exec(file);
    files[`/node_modules/@plugbus/${folder}/dist/${path}`] = text;
  });
  return { value: files, inputs };
}

const modules = { "virtual:sandbox-worker": sandboxWorker, "virtual:declarations": declarations };

export function labModules() {
  return {
    name: "lab-modules",
    resolveId: (id) => (Object.hasOwn(modules, id) ? `\0${id}` : undefined),
    async load(id) {
      if (!id.startsWith("\0") || !Object.hasOwn(modules, id.slice(1))) return undefined;
      const { value, inputs } = await modules[id.slice(1)]();
      for (const file of inputs) this.addWatchFile(file);
      return `export default JSON.parse(${JSON.stringify(JSON.stringify(value))});`;
    },
  };
}
