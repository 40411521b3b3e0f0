import { InputError, isInputError, quoted } from "@plugbus/text-input";
import type { InputProblem, KeyPath, TextEncoding } from "@plugbus/text-input";

/** The description that is being read: where its faults lie, and how to get the files it names. */
export interface Source {
  readonly problemAt: (path: KeyPath, message: string) => InputProblem;
  readonly readFile: ((path: string) => Uint8Array) | undefined;
  readonly encoding: TextEncoding | undefined;
  readonly warnings: Set<string>;
}

export function warn(source: Source, path: KeyPath, message: string): void {
  source.warnings.add(new InputError(source.problemAt(path, message)).message);
}

export function refuse(source: Source, path: KeyPath, message: string): never {
  throw new InputError(source.problemAt(path, message));
}

/** Runs a step that reads other input, and reports its failure at the key that led to it. */
export function blaming<T>(source: Source, path: KeyPath, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof Error)) throw error;
    const lines = isInputError(error) ? error.message.split("\n") : [error.message];
    throw new InputError(...lines.map((line) => source.problemAt(path, line)));
  }
}

export function namedFile(source: Source, file: string): Uint8Array {
  if (!source.readFile) throw new Error(`cannot read ${quoted(file)}: no readFile was given`);
  return source.readFile(file);
}
