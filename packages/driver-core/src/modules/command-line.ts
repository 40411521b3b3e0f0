import { KernelError } from "../base/errors.js";

export interface KernelCommandLine {
  readonly text: string;
  /** The last value given to a parameter: "" if it stands alone, undefined if it is absent. */
  get(name: string): string | undefined;
}

/** As in Linux, a dash and an underscore are the same in the name of a module or parameter. */
export function canonicalName(name: string): string {
  return name.includes("-") ? name.replaceAll("-", "_") : name;
}

/** Splits `a=1 b c="x y"` into names and values. The last of a repeated name wins. */
export function parseArguments(text: string): Map<string, string> {
  if (text.split('"').length % 2 === 0) {
    throw new KernelError("EINVAL", `a quote is not closed in: ${text}`, { text });
  }
  const values = new Map<string, string>();
  for (const [word] of text.matchAll(/(?:[^\s"]|"[^"]*")+/g)) {
    const [name = "", ...value] = word.replaceAll('"', "").split("=");
    values.set(canonicalName(name), value.join("="));
  }
  return values;
}

export class CommandLine implements KernelCommandLine {
  readonly text: string;
  readonly #values: Map<string, string>;
  readonly #asked = new Set<string>();

  constructor(text: string) {
    this.text = text;
    this.#values = parseArguments(text);
  }

  get(name: string): string | undefined {
    if (this.#values.size === 0) return undefined;
    this.#asked.add(canonicalName(name));
    return this.#values.get(canonicalName(name));
  }

  /** The names that nobody has asked for. */
  unread(): string[] {
    return [...this.#values.keys()].filter((name) => !this.#asked.has(name));
  }
}
