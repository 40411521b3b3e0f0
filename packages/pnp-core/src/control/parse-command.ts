import { KernelError, parseInteger } from "@plugbus/driver-core";
import { hex, printable } from "@plugbus/pnp-format";
import type { Setting } from "../settings/setting.js";

const PLAIN_VERBS = ["disable", "activate", "fill", "auto", "clear", "get"] as const;
const KINDS = ["io", "mem", "irq", "dma", "bus"] as const;
const MODES = ["static", "dynamic"] as const;
const HIGHEST = { io: 0xffff, mem: 0xffff_ffff, irq: 0xffff_ffff, dma: 7, bus: 0xff };

/** What a write to `resources` asks for. */
export type Command =
  | { readonly verb: (typeof PLAIN_VERBS)[number] }
  | { readonly verb: "set"; readonly settings: readonly Setting[] }
  | { readonly verb: "manual"; readonly set: number; readonly mode: (typeof MODES)[number] };

/** Reads a command in any case. Undefined for a blank line; EINVAL for anything not understood. */
export function parseCommand(text: string): Command | undefined {
  const words = text.toLowerCase().match(/-|[^\s-]+/g) ?? [];
  if (words.length === 0) return undefined;
  const reader = new WordReader(words);
  const command = readCommand(reader);
  if (reader.peek() !== undefined) throw reader.unexpected("the end of the command");
  return command;
}

function readCommand(reader: WordReader): Command {
  const verb = reader.oneOf([...PLAIN_VERBS, "set", "manual"]);
  if (verb === "manual") {
    return {
      verb,
      set: reader.decimal("the number of a dependent set"),
      mode: reader.oneOf(MODES),
    };
  }
  if (verb !== "set") return { verb };
  const settings: Setting[] = [];
  while (reader.peek() !== undefined) settings.push(readSetting(reader));
  return { verb, settings };
}

function readSetting(reader: WordReader): Setting {
  const kind = reader.oneOf(KINDS);
  const start = reader.number(`a value for ${kind}`, 0, HIGHEST[kind]);
  if (kind === "irq" || kind === "dma" || reader.peek() !== "-") return { kind, start, size: 1 };
  reader.oneOf(["-"]);
  const end = reader.number("the end of the range", start, HIGHEST[kind]);
  return { kind, start, size: end - start + 1 };
}

class WordReader {
  readonly #words: readonly string[];
  #position = 0;

  constructor(words: readonly string[]) {
    this.#words = words;
  }

  peek(): string | undefined {
    return this.#words[this.#position];
  }

  oneOf<const Word extends string>(known: readonly Word[]): Word {
    const word = known.find((candidate) => candidate === this.peek());
    if (word === undefined) throw this.unexpected(`one of ${known.join(", ")}`);
    this.#position++;
    return word;
  }

  /** Set numbers are shown with a leading zero, which therefore cannot mean octal. */
  decimal(what: string): number {
    const word = this.peek() ?? "";
    if (!/^\d+$/.test(word)) throw this.unexpected(what);
    this.#position++;
    return Number(word);
  }

  /** Decimal, hex after 0x, or octal after 0. */
  number(what: string, lowest: number, highest: number): number {
    const word = this.peek() ?? "";
    const value = parseInteger(word);
    if (value === undefined) throw this.unexpected(what);
    if (value < lowest || value > highest) {
      const show = (limit: number): string => (word.startsWith("0x") ? hex(limit) : `${limit}`);
      throw this.unexpected(`${what} from ${show(lowest)} to ${show(highest)}`);
    }
    this.#position++;
    return value;
  }

  unexpected(expected: string): KernelError {
    const word = this.peek();
    const found = word === undefined ? "nothing" : `"${printable(word.slice(0, 40))}"`;
    return new KernelError("EINVAL", `expected ${expected}, found ${found}`);
  }
}
