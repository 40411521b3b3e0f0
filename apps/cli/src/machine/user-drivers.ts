import { readFileSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Module } from "@plugbus/driver-core";
import { driverApi } from "@plugbus/machine";
import { InputError } from "@plugbus/text-input";
import { readNamedFile } from "../frame/files.js";
import { importFile } from "./import-file.js";

function isModule(value: unknown): value is Module {
  const { name, init } = (value ?? {}) as Partial<Module>;
  return typeof name === "string" && typeof init === "function";
}

/** The line of the user's file that an error came from. */
function lineOf(error: Error, url: string, file: string): number | undefined {
  const inStack = error.stack?.split(`${url}:`)[1];
  if (inStack !== undefined) return parseInt(inStack, 10);
  if (!(error instanceof SyntaxError)) return undefined;
  // The error of a module that does not parse has no position; only Node's own report does.
  const { stderr } = spawnSync(process.execPath, ["--input-type=module", "--check"], {
    input: readFileSync(file),
    encoding: "utf8",
  });
  return Number(/^\[stdin\]:(\d+)/.exec(stderr)?.[1]) || undefined;
}

/** Imports a user's driver file. Its default export is a module, or a function from the API to one. */
export async function loadUserDriver(file: string): Promise<Module[]> {
  readNamedFile(file);
  const url = pathToFileURL(resolve(file)).href;
  let made: unknown;
  try {
    const { default: exported } = (await importFile(url)) as { default?: unknown };
    made =
      typeof exported === "function"
        ? await (exported as (api: unknown) => unknown)(driverApi())
        : exported;
  } catch (error) {
    const failure = error instanceof Error ? error : new Error(String(error));
    const hint =
      /export|import statement/.test(failure.message) && failure instanceof SyntaxError
        ? "; name the file .mjs if its package is CommonJS"
        : "";
    throw new InputError({
      file,
      line: lineOf(failure, url, file),
      message: `${failure.name}: ${failure.message}${hint}`,
    });
  }
  const modules: unknown[] = [made].flat();
  if (modules.length > 0 && modules.every(isModule)) return modules;
  throw new InputError({
    file,
    message:
      "expected a default export that returns a driver or a list of them, such as: export default ({ pnpDriver }) => pnpDriver({ ... })",
  });
}
