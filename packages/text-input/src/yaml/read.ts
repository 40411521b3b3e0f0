import { isMap, isNode, isScalar, isSeq } from "yaml";
import { InputError } from "../input-error.js";
import type { InputProblem } from "../input-error.js";
import { inputLimits } from "../limits.js";
import { explainIssues } from "./issues.js";
import type { Finding, KeyPath } from "./issues.js";
import { plainValue } from "./plain-value.js";
import type { Schema } from "./schemas.js";
import { parseSyntax } from "./syntax.js";
import type { ParsedYaml } from "./syntax.js";

export interface YamlReading<T> {
  readonly value: T;
  /** Places a fault that only shows later, such as a named file that is missing. */
  readonly problemAt: (path: KeyPath, message: string) => InputProblem;
}

const mostProblemsShown = 20;

function formatPath(path: KeyPath): string {
  return path
    .map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step).slice(0, 60)}`))
    .join("")
    .replace(/^\./, "");
}

/** Follows the path as far as the document goes. */
function locate(
  { document, problemAt }: ParsedYaml,
  { path, message, inKey }: Finding,
): InputProblem {
  let node: unknown = document.contents;
  for (const [depth, step] of path.entries()) {
    let next: unknown;
    if (isSeq(node) && typeof step === "number") next = node.items[step];
    if (isMap(node)) {
      const pair = node.items.find(({ key }) => isScalar(key) && key.value === step);
      next = inKey && depth === path.length - 1 ? pair?.key : pair?.value;
    }
    if (isNode(next)) node = next;
    // A lone value may stand for a list of one.
    else if (step !== 0) break;
  }
  const offset = isNode(node) ? (node.range?.[0] ?? 0) : 0;
  return { ...problemAt(offset, message), key: formatPath(path) };
}

/**
 * Reads YAML or JSON against a schema, or throws an `InputError` with file, line and key.
 * Numbers reach the schema as the text that was written, so use this package's number schemas.
 */
export function readYaml<T>(text: string, file: string, schema: Schema<T>): YamlReading<T> {
  if (text.length > inputLimits.fileSize) {
    throw new InputError({
      file,
      message: `larger than the limit of ${inputLimits.fileSize} bytes`,
    });
  }
  const parsed = parseSyntax(text, file);
  const result = schema.safeParse(plainValue(parsed) ?? {}, {
    reportInput: true,
    error: () => ({ message: "" }),
    // Compiling a validator costs more than it saves on one file, and a page may forbid it.
    jitless: true,
  });
  if (!result.success) {
    const problems = explainIssues(result.error.issues)
      .slice(0, mostProblemsShown)
      .map((finding) => locate(parsed, finding))
      .sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
    throw new InputError(...problems);
  }
  return { value: result.data, problemAt: (path, message) => locate(parsed, { path, message }) };
}
