import { printable } from "@plugbus/pnp-format";

/** One thing wrong with a file. Lines and columns count from 1. */
export interface InputProblem {
  readonly file: string;
  readonly line?: number | undefined;
  readonly column?: number | undefined;
  /** The path to the value, such as `isapnp[0].rom`. */
  readonly key?: string | undefined;
  readonly message: string;
}

function formatProblem({ file, line, column, key, message }: InputProblem): string {
  const place = [file, line, column].filter((part) => part !== undefined).join(":");
  return printable(`${place}: ${key ? `${key}: ` : ""}${message}`);
}

/** Input that cannot be used. The message has a line for each problem. */
export class InputError extends Error {
  override readonly name: string = "InputError";
  readonly code: string = "EINVAL";
  readonly problems: readonly InputProblem[];

  constructor(...problems: readonly InputProblem[]) {
    super(problems.map(formatProblem).join("\n"));
    this.problems = problems;
  }
}

/** Also recognises an error from another copy of this package. */
export function isInputError(error: unknown): error is InputError {
  return error instanceof Error && error.name === "InputError" && "problems" in error;
}
