import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { readDescription } from "@plugbus/machine-description";
import type { MachineDescription, ReadOptions } from "@plugbus/machine-description";
import { InputError } from "@plugbus/text-input";
import { exampleNames, examplePath } from "./examples.js";
import { readInput, readNamedFile } from "./files.js";
import { noteInput } from "./watched-inputs.js";

export interface LoadedDescription {
  readonly description: MachineDescription;
  readonly file: string;
  /** Finds a file that the description names. */
  readonly resolve: (path: string) => string;
}

function findDescription(argument: string): string {
  if (!/^\w[\w-]*$/.test(argument) || existsSync(argument)) return argument;
  const examples = exampleNames();
  if (examples.includes(argument)) return examplePath(argument);
  throw new InputError({
    file: argument,
    message: `no such file, and not one of the examples (${examples.join(", ")})`,
  });
}

/** Reads the MACHINE argument: a file, "-", or the name of an example. */
export function loadDescription(
  argument: string,
  { encoding, checks }: Pick<ReadOptions, "encoding" | "checks"> = {},
): LoadedDescription {
  noteInput(argument);
  const file = findDescription(argument);
  const resolve = (path: string): string => {
    const joined = isAbsolute(path) ? path : join(dirname(file), path);
    // Only on the command line does "-" mean a standard stream.
    const written = joined === "-" ? "./-" : joined;
    // A description saved on Windows or DOS has backslashes.
    return existsSync(written) ? written : written.replaceAll("\\", "/");
  };
  const readFile = (path: string): Uint8Array => {
    noteInput(resolve(path));
    return readNamedFile(resolve(path));
  };
  return {
    description: readDescription(readInput(file), { file, encoding, checks, readFile }),
    file,
    resolve,
  };
}
