// Runs files that are held in memory, where there is no module loader to hook into.
import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { quoted, suggestion } from "@plugbus/text-input";
import { importableModules } from "./importable.js";
import { createLocator, loadFailure, type Locator } from "./mistakes.js";
import { joinPrograms, programOf, type UserProgram } from "./program.js";
import { transpile, type Compiler, type Transpiled } from "./transpile.js";

/** Plain data, so one worker can compile and another can run. */
export type CompiledFiles = Readonly<
  Record<string, Transpiled & { readonly imports: readonly string[] }>
>;

type Exports = Record<string, unknown>;
type ModuleBody = (exports: Exports, require: (specifier: string) => object) => Promise<void>;

/** How stack traces name the files. */
const SCRIPT_PREFIX = "plugbus-file:///";
const USER_FRAME = new RegExp(`${SCRIPT_PREFIX}(\\S+):(\\d+):(\\d+)`);

/** Compiles TypeScript or JavaScript texts, given by file name. A syntax error is an `InputError`. */
export function compileFiles(
  compiler: Compiler,
  sources: Readonly<Record<string, string>>,
): CompiledFiles {
  return Object.fromEntries(
    Object.entries(sources).map(([file, source]) => {
      const output = transpile(compiler, source, file, "commonjs");
      const { importedFiles } = compiler.preProcessFile(output.code, true, true);
      return [file, { ...output, imports: importedFiles.map(({ fileName }) => fileName) }];
    }),
  );
}

/** The locator for errors from these files, once `runFiles` has run them. */
export function placeIn(files: CompiledFiles): Locator {
  return createLocator((frame) => {
    const [, name = "", line, column] = USER_FRAME.exec(frame) ?? [];
    const [file, compiled] = Object.entries(files).find(([each]) => encodeURI(each) === name) ?? [];
    if (file === undefined || !compiled) return undefined;
    const position = { line: Number(line), column: Number(column) - 1 };
    const original = originalPositionFor(new TraceMap(compiled.sourceMap), position);
    return original.line === null ? undefined : { file, line: original.line };
  });
}

/** As in TypeScript, "./card.js" and "./card" both find card.ts. */
function findNeighbour(
  files: CompiledFiles,
  importer: string,
  specifier: string,
): string | undefined {
  if (!specifier.startsWith(".")) return undefined;
  const steps = importer.split("/").slice(0, -1);
  for (const step of specifier.split("/")) {
    if (step === "..") steps.pop();
    else if (step !== ".") steps.push(step);
  }
  const path = steps.join("/");
  return [path, path.replace(/js$/, "ts"), `${path}.ts`, `${path}.js`, `${path}/index.ts`].find(
    (candidate) => Object.hasOwn(files, candidate),
  );
}

function importPackage(specifier: string): object {
  const names = Object.keys(importableModules);
  const found = names.includes(specifier) ? importableModules[specifier] : undefined;
  if (found) return found;
  const advice = specifier.startsWith(".") ? "there is no such file" : suggestion(specifier, names);
  throw new Error(`cannot import ${quoted(specifier)}: ${advice}`);
}

/**
 * Runs the `entries` and what they import, and gives their drivers and chips. The code runs with all
 * the rights of the caller. A failure is an `InputError` with the file and line.
 */
export async function runFiles(
  files: CompiledFiles,
  entries: readonly string[],
): Promise<UserProgram> {
  const locate = placeIn(files);
  const started = new Map<string, Exports>();

  async function run(file: string): Promise<Exports> {
    const known = started.get(file);
    if (known) return known;
    const exports: Exports = {};
    started.set(file, exports);
    try {
      const compiled = files[file];
      if (!compiled) throw new Error("there is no such file");
      // Imports run first, since `require` cannot wait for a top-level await.
      const neighbours = new Map<string, Exports>();
      for (const specifier of compiled.imports) {
        const neighbour = findNeighbour(files, file, specifier);
        if (neighbour !== undefined) neighbours.set(specifier, await run(neighbour));
      }
      // The wrapper shares the first line, so that line numbers stay as the source map has them.
      const script = `(async (exports, require) => {${compiled.code}\n})`;
      const evaluate: (script: string) => unknown = globalThis.eval;
      const body = evaluate(`${script}\n//# sourceURL=${SCRIPT_PREFIX}${encodeURI(file)}`);
      await (body as ModuleBody)(exports, (name) => neighbours.get(name) ?? importPackage(name));
      return exports;
    } catch (error) {
      throw loadFailure(error, file, locate);
    }
  }

  const programs: UserProgram[] = [];
  for (const file of entries) {
    try {
      programs.push(await programOf(await run(file), file));
    } catch (error) {
      throw loadFailure(error, file, locate);
    }
  }
  return joinPrograms(programs);
}
