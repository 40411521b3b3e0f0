import { converted } from "@plugbus/text-input";
import type { Schema } from "@plugbus/text-input";
import * as z from "zod/mini";
import type { ChipChoice } from "./model/device.js";

/**
 * Knowledge that lives outside this package, so that a misspelt chip or driver is reported at its
 * line. Each check returns the problem, or undefined if there is none.
 */
export interface DescriptionChecks {
  readonly chip?: (choice: ChipChoice) => string | undefined;
  readonly driver?: (name: string) => string | undefined;
  readonly cmdline?: (cmdline: string) => string | undefined;
  /** Not a check: the length of each port range of a chip, for a card that gives only addresses. */
  readonly chipWindows?: (choice: ChipChoice) => readonly number[] | undefined;
}

/** What the schema of a section needs while a description is read. */
export interface Context extends DescriptionChecks {
  /** Says how a doubtful value was taken. */
  readonly warn: (message: string) => void;
}

export function checked<T>(schema: Schema<T>, check?: (value: T) => string | undefined): Schema<T> {
  if (!check) return schema;
  return converted(schema, (value) => {
    const problem = check(value);
    return problem === undefined ? { value } : { problem };
  });
}

/** Counts before it reads, since a short entry can stand for a large image. */
export function atMost<T>(limit: number, what: string, list: Schema<T[]>): Schema<T[]> {
  const counted = z.transform((input, context) => {
    if (Array.isArray(input) && input.length > limit) {
      const message = `${input.length} ${what} are more than the limit of ${limit}`;
      context.issues.push({ code: "custom", message, input });
    }
    return input;
  });
  return z.pipe(counted, list);
}
