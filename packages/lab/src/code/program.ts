import type { Module } from "@plugbus/driver-core";
import { driverApi } from "@plugbus/machine";
import { InputError } from "@plugbus/text-input";
import type { ChipModel } from "@plugbus/virtual-chips";

/** What a user's files add to a machine. It can be passed to `bootMachine` as its options. */
export interface UserProgram {
  readonly modules: readonly Module[];
  readonly chips: readonly ChipModel[];
}

type Exports = Readonly<Record<string, unknown>>;

function isModule(value: unknown): value is Module {
  const { name, init } = (value ?? {}) as Partial<Module>;
  return typeof name === "string" && typeof init === "function";
}

function chipModelProblem(value: unknown): string | undefined {
  if (typeof value === "function") return "is a class or a function";
  const { name, ids, windows, create } = (value ?? {}) as Exports;
  if (typeof name !== "string" || name !== name.toLowerCase()) return "needs a name in lower case";
  if (!Array.isArray(ids)) return "needs ids, a list of Plug and Play ids that may be empty";
  if (!Array.isArray(windows)) return "needs windows, a list of the sizes of its port ranges";
  return typeof create === "function" ? undefined : "needs a create function";
}

function chipsOf({ chips = [] }: Exports, file: string): ChipModel[] {
  const models: unknown[] = [chips].flat();
  for (const [index, model] of models.entries()) {
    const problem = chipModelProblem(model);
    if (problem === undefined) continue;
    const example = '{ name: "adc", ids: [], windows: [4], create: (wiring) => new Adc(wiring) }';
    const message = `chips[${index}] ${problem}; a chip model looks like ${example}`;
    throw new InputError({ file, message });
  }
  return models as ChipModel[];
}

async function driversOf(exports: Exports): Promise<unknown[]> {
  const main = exports.default;
  if (main === undefined) return [...new Set(Object.values(exports).filter(isModule))];
  const make = main as (api: unknown) => unknown;
  return [typeof main === "function" ? await make(driverApi()) : main].flat();
}

/**
 * Finds the drivers and chips among a file's exports. The default export is a driver, a list of them,
 * or a function from the driver API to either. Without one, every exported driver counts.
 */
export async function programOf(exports: Exports, file: string): Promise<UserProgram> {
  const chips = chipsOf(exports, file);
  const modules = await driversOf(exports);
  if (modules.length + chips.length > 0 && modules.every(isModule)) return { modules, chips };
  throw new InputError({
    file,
    message:
      "expected a default export that is a driver or a list of them, such as: export default pnpDriver({ ... })",
  });
}

/** Joins the programs of several files. Files that share a driver or a chip contribute it once. */
export function joinPrograms(programs: readonly UserProgram[]): UserProgram {
  return {
    modules: [...new Set(programs.flatMap(({ modules }) => modules))],
    chips: [...new Set(programs.flatMap(({ chips }) => chips))],
  };
}
