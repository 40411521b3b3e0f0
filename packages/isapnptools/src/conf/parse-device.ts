import { IsaPnpValue, printable, printableLines } from "@plugbus/pnp-format";
import { doubtAboutPort } from "../text/numbers.js";
import type { Keyword, Scanner } from "./scanner.js";
import type { BlockKind, DeviceClause, DeviceItem, Setting, SettingType } from "./syntax.js";
import { TRIGGERS } from "./triggers.js";

const BLOCK_KINDS = {
  IO: "io",
  INT: "irq",
  DMA: "dma",
  MEM: "mem",
  REG: "reg",
  ACT: "act",
} as const;

const SETTINGS: Readonly<Record<BlockKind, Readonly<Record<string, SettingType>>>> = {
  io: { BASE: "io-base", SIZE: "io-size", CHECK: "check", PEEK: "peek" },
  irq: { IRQ: "irq", PEEK: "peek" },
  dma: { CHANNEL: "channel", PEEK: "peek" },
  mem: { BASE: "mem-base", UPPER: "mem-upper", MODE: "mem-mode", PEEK: "peek" },
  reg: { POKE: "poke", PEEK: "peek" },
  act: { PEEK: "peek" },
};

const NAME_ESCAPES: Readonly<Record<string, string>> = { n: "\n", t: "\t", f: "\f", a: "\x07" };

/** Reads what stands between the parentheses of `(LD n ...)`. */
export function parseDevice(scanner: Scanner): DeviceClause {
  const keyword = scanner.keyword(["LD"]);
  const logical = scanner.number();
  const request = scanner.echoed(keyword);
  return { logical, items: scanner.groups(() => parseItem(scanner)), ...request };
}

function parseItem(scanner: Scanner): DeviceItem {
  const keyword = scanner.keyword(["IO", "INT", "DMA", "MEM", "REG", "NAME", "ACT"]);
  if (keyword.name === "NAME") {
    const text = unescapeName(scanner.string({ escapedQuotes: false }));
    return { type: "name", text, ...scanner.echoed(keyword) };
  }

  scanner.echo(keyword.written);
  const kind = BLOCK_KINDS[keyword.name];
  if (kind === "act" && !scanner.sees("(")) return parseActivation(scanner, keyword);
  const hasIndex = kind !== "act";
  const index = hasIndex ? scanner.number() : 0;
  const request = scanner.request(keyword, hasIndex);
  if (hasIndex) scanner.echo(request.argument);
  const settings = scanner.groups(() => parseSetting(scanner, SETTINGS[kind])).flat();
  return { type: "block", kind, index, settings, end: scanner.next(), ...request };
}

function parseActivation(scanner: Scanner, keyword: Keyword): DeviceItem {
  const answer = scanner.argument(/[yn]\b/iy, "Y, N or (PEEK)");
  scanner.echo(answer);
  return { type: "activate", on: answer.toUpperCase() === "Y", ...scanner.request(keyword) };
}

/** An IRQ's MODE is written inside it, and comes out as the setting after it. */
function parseSetting(scanner: Scanner, types: Readonly<Record<string, SettingType>>): Setting[] {
  const keyword = scanner.keyword(Object.keys(types));
  const type = types[keyword.name] ?? "peek";
  const value = parseValue(scanner, type);
  const setting = { type, value: value ?? 0, ...scanner.echoed(keyword, value !== undefined) };
  if (type !== "irq") return [setting];
  return [setting, ...scanner.groups(() => parseSetting(scanner, { MODE: "irq-mode" })).flat()];
}

function parseValue(scanner: Scanner, type: SettingType): number | undefined {
  switch (type) {
    case "check":
    case "peek":
      return undefined;
    case "io-base":
      return scanner.number(doubtAboutPort);
    case "irq-mode": {
      const mode = scanner.argument(/[+-][el]/iy, "+E, -E, +L or -L").toUpperCase();
      return TRIGGERS.find((trigger) => trigger.mode === mode)?.register;
    }
    case "mem-mode": {
      const [width, limit] = scanner.argument(/[bw][ur]/iy, "BU, BR, WU or WR").toUpperCase();
      return (
        (width === "W" ? IsaPnpValue.memory16Bit : 0) |
        (limit === "U" ? IsaPnpValue.memoryUpperLimit : 0)
      );
    }
    default:
      return scanner.number();
  }
}

/** Control characters come only from the escapes; raw ones are spelt out. */
function unescapeName(written: string): string {
  return written.replace(/\\(.?)|[^\\]+/gs, (piece, escaped: string | undefined) =>
    escaped === undefined ? printableLines(piece) : (NAME_ESCAPES[escaped] ?? printable(escaped)),
  );
}
