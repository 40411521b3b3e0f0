import type { core } from "zod/mini";
import { quoted } from "../quoted.js";

export type KeyPath = readonly PropertyKey[];

export interface Finding {
  readonly path: KeyPath;
  readonly message: string;
  /** The fault is the last key of the path, not the value under it. */
  readonly inKey?: boolean;
}

const typeNames: Readonly<Record<string, string>> = {
  object: "keys and values",
  record: "keys and values",
  array: "a list",
  tuple: "a list",
  string: "text",
  number: "a number",
  boolean: "true or false",
};

function describeValue(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (typeof value === "string") return quoted(value);
  if (typeof value === "boolean") return String(value);
  return value === null ? "nothing" : "keys and values";
}

function mismatch(expected: string, found: unknown): string {
  if (found === undefined) return `missing; expected ${expected}`;
  const hint =
    typeof found === "string" && /^\w+:\S/.test(found) ? "; put a space after the colon" : "";
  return `expected ${expected}, found ${describeValue(found)}${hint}`;
}

/** What an issue wanted, if it only says that the value is of the wrong type altogether. */
function wantedTypes(issue: core.$ZodIssue): string[] {
  if (issue.path.length > 0) return [];
  if (issue.code === "invalid_type") return [typeNames[issue.expected] ?? issue.expected];
  if (issue.code === "invalid_value") return issue.values.map(String);
  if (issue.code !== "invalid_union") return [];
  const wanted = issue.errors.map((branch) => branch.flatMap(wantedTypes));
  if (wanted.some((types) => types.length === 0)) return [];
  // A schema that words its own expectation passes it as the union's message.
  return issue.message === "" ? wanted.flat() : [issue.message];
}

function explainIssue(issue: core.$ZodIssue, prefix: KeyPath): Finding[] {
  const path = [...prefix, ...issue.path];
  const wanted = wantedTypes({ ...issue, path: [] });
  if (wanted.length > 0) {
    return [{ path, message: mismatch([...new Set(wanted)].join(" or "), issue.input) }];
  }
  switch (issue.code) {
    case "invalid_union": {
      // The author meant the branch of the right type that has the fewest complaints.
      const [closest] = issue.errors
        .filter((branch) => branch.flatMap(wantedTypes).length === 0)
        .map((branch) => explainIssues(branch, path))
        .sort((a, b) => a.length - b.length);
      return closest ?? [{ path, message: issue.message || "none of the allowed forms" }];
    }
    case "unrecognized_keys": {
      const hints = issue.message.split("\n");
      return issue.keys.map((key, at) => {
        const hint = hints[at] ? `; ${hints[at]}` : "";
        return { path: [...path, key], inKey: true, message: `unknown key${hint}` };
      });
    }
    case "too_big":
      return [{ path, message: issue.message || `more than the limit of ${issue.maximum}` }];
    case "too_small":
      return [{ path, message: issue.message || `needs at least ${issue.minimum}` }];
    default:
      return [
        { path, message: issue.message || `${describeValue(issue.input)} is not allowed here` },
      ];
  }
}

/** Words zod's issues for someone who is editing a file. Default messages must be empty. */
export function explainIssues(issues: readonly core.$ZodIssue[], prefix: KeyPath = []): Finding[] {
  return issues.flatMap((issue) => explainIssue(issue, prefix));
}
