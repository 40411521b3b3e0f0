import { converted } from "@plugbus/text-input";
import type { Schema } from "@plugbus/text-input";
import type { ChipChoice } from "./model/device.js";

/**
 * Knowledge that lives outside this package, so that a misspelt chip or driver is reported at its
 * line. Each check returns the problem, or undefined if there is none.
 */
export interface DescriptionChecks {
  readonly chip?: (choice: ChipChoice) => string | undefined;
  readonly driver?: (name: string) => string | undefined;
  readonly cmdline?: (cmdline: string) => string | undefined;
}

export function checked<T>(schema: Schema<T>, check?: (value: T) => string | undefined): Schema<T> {
  if (!check) return schema;
  return converted(schema, (value) => {
    const problem = check(value);
    return problem === undefined ? { value } : { problem };
  });
}

export function atMost<T>(limit: number, what: string, list: Schema<T[]>): Schema<T[]> {
  return checked(list, ({ length }) =>
    length > limit ? `${length} ${what} are more than the limit of ${limit}` : undefined,
  );
}
