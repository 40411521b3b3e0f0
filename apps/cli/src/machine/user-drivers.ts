import { readFileSync, realpathSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import type { Kernel, Module } from "@plugbus/driver-core";
import { driverApi } from "@plugbus/machine";
import { InputError } from "@plugbus/text-input";
import { readNamedFile } from "../frame/files.js";

function isModule(value: unknown): value is Module {
  const { name, init } = (value ?? {}) as Partial<Module>;
  return typeof name === "string" && typeof init === "function";
}

/** As Node names it in a stack: with links followed. */
function urlOf(file: string): string {
  return pathToFileURL(realpathSync(file)).href;
}

function lineInStack(error: Error, file: string): number | undefined {
  const place = error.stack?.split(`${urlOf(file)}:`)[1];
  return place === undefined ? undefined : parseInt(place, 10);
}

/** The line of the user's file that an error came from. */
function lineOf(error: Error, file: string): number | undefined {
  const line = lineInStack(error, file);
  if (line !== undefined || !(error instanceof SyntaxError)) return line;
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
  let made: unknown;
  try {
    const { default: exported } = (await import(urlOf(file))) as { default?: unknown };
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
      line: lineOf(failure, file),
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

/** Where in the user's files a probe threw something other than a `KernelError`, such as a TypeError. */
export function probeCrashes(kernel: Kernel, files: readonly string[]): string[] {
  return kernel.describeDevices().flatMap(({ bus, name }) => {
    const cause = kernel.findBus(bus ?? "")?.findDevice(name)?.probeError?.cause;
    if (!(cause instanceof Error)) return [];
    return files.flatMap((file) => {
      const line = lineInStack(cause, file);
      const what = `${cause.name}: ${cause.message}`;
      return line === undefined ? [] : `${file}:${line}: ${what} (in the probe of ${name})`;
    });
  });
}
