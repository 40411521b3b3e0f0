import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { SourceMap, type SourceMapPayload } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Kernel } from "@plugbus/driver-core";
import { createLocator, formatMistake, joinPrograms } from "@plugbus/lab";
import { loadFailure, programOf, watchMistakes } from "@plugbus/lab";
import type { Locator, Mistake, Place, UserProgram } from "@plugbus/lab";
import { printable } from "@plugbus/text-input";
import type { VirtualPc } from "@plugbus/virtual-pc";
import { locateFailuresWith } from "../frame/exit.js";
import { readNamedFile } from "../frame/files.js";
import { printError } from "../frame/terminal.js";
import { noteInput } from "../frame/watched-inputs.js";
import { compileFile, isTypeScript } from "./compile.js";
import { installLoader } from "./loader.js";
import { isOwnFile, loaderArguments, shownName } from "./paths.js";

/** A frame of a stack, or the line with which Node heads a syntax error. */
const FRAME = /^(?:\s+at .*?(?<=[ (]))?((?:file:\/\/|\/|[A-Za-z]:\\).*?):(\d+)(?::\d+\)?)?$/;

function placeOfFrame(frame: string, withInstalled: boolean): Place | undefined {
  const [, name, line] = FRAME.exec(frame) ?? [];
  if (name === undefined) return undefined;
  const path = name.startsWith("file:") ? fileURLToPath(name) : name;
  if (isOwnFile(path) || (!withInstalled && path.includes("node_modules"))) return undefined;
  return { file: shownName(path), line: Number(line) };
}

const inOwnCode = createLocator((frame) => placeOfFrame(frame, false));
const inAnyCode = createLocator((frame) => placeOfFrame(frame, true));

/** The user's own line says more than a line of a library that it called. */
export const locate: Locator = (error) => inOwnCode(error) ?? inAnyCode(error);

/** The error of a module that does not parse has no position; only Node's report of a crash does. */
function locateSyntaxError(url: string): Place | undefined {
  // Node parses every module before it runs the first, so none of the user's code runs again.
  const script = `import "data:text/javascript,process.exit()"; import ${JSON.stringify(url)};`;
  const args = [...loaderArguments(), "--input-type=module", "--eval", script];
  const { stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  const place = locate(Object.assign(new Error(), { stack: stderr }));
  if (!place || !isTypeScript(place.file)) return place;
  // That report does not follow source maps.
  const map = new SourceMap(JSON.parse(compileFile(place.file).sourceMap) as SourceMapPayload);
  const entry = map.findEntry(place.line - 1, Number.MAX_SAFE_INTEGER);
  return "originalLine" in entry ? { ...place, line: entry.originalLine + 1 } : undefined;
}

async function loadFile(file: string): Promise<UserProgram> {
  noteInput(file);
  readNamedFile(file);
  const url = pathToFileURL(realpathSync(file)).href;
  try {
    return await programOf((await import(url)) as Record<string, unknown>, file);
  } catch (error) {
    const findPlace = (): Place | undefined =>
      locate(error) ?? (error instanceof SyntaxError ? locateSyntaxError(url) : undefined);
    throw loadFailure(error, file, findPlace);
  }
}

/** Imports the files, and gives their drivers and chips. From then on failures name the user's line. */
export async function loadUserCode(files: readonly string[]): Promise<UserProgram> {
  await installLoader();
  locateFailuresWith(locate);
  const programs = [];
  for (const file of files) programs.push(await loadFile(file));
  return joinPrograms(programs);
}

/** Prints each error in a user's callback that the kernel only logs. */
export function printCallbackErrors(pc: VirtualPc, kernel: Kernel): void {
  const report = (mistake: Mistake): void =>
    printError(["yellow", "plugbus: "], `${printable(formatMistake(mistake))}\n`);
  watchMistakes(pc, kernel, { locate, hints: false, report });
}
