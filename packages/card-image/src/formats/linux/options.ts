// The lines in which Linux states one need of a device. /proc/isapnp and sysfs differ only in case.
import type { Tag } from "@plugbus/pnp-format";
import { encodable } from "../../yaml/field-schemas.js";
import { refuseElision } from "../listing.js";
import type { Line, Refuse } from "../listing.js";

const RANGE = String.raw`(0x[\da-f]+|0)-(0x[\da-f]+|0), align (0x[\da-f]+|0), size (0x[\da-f]+|0)`;
const LIST = String.raw`(<none>|[\d/]+(?:, ?[\d/]+)*|(?=))`;
const PORT = new RegExp(`^port ${RANGE}, (10|16)-bit address decoding$`, "i");
const IRQ = new RegExp(
  String.raw`^irq ?${LIST}((?: (?:High|Low)-(?:Edge|Level))*)( \(optional\))?$`,
  "i",
);
const DMA = new RegExp(
  `^dma ?${LIST}( (?:8-bit|16-bit|8-bit&16-bit)(?: master)?(?: byte-count)?(?: word-count)? (?:compatible|type-[ABF]))$`,
  "i",
);
const MEMORY = new RegExp(
  `^Memory ${RANGE}((?:, (?:writeable|cacheable|range-length|shadowable|expansion ROM))*, (?:8-bit|16-bit|8-bit&16-bit|32-bit))$`,
  "i",
);
const FRAGMENT =
  /^(?:(?:port|memory) (?:0x?|$)|(?:irq|dma)(?: [\d<]|$)|32-bit memory)|align 0x|address decoding|-Edge\b|-count\b/i;

type Bits = Readonly<Record<string, number>>;

const TRIGGER_BITS: Bits = { "high-edge": 1, "low-edge": 2, "high-level": 4, "low-level": 8 };
const DMA_BITS: Bits = {
  "8-bit&16-bit": 0x01,
  "16-bit": 0x02,
  master: 0x04,
  "byte-count": 0x08,
  "word-count": 0x10,
  "type-a": 0x20,
  "type-b": 0x40,
  "type-f": 0x60,
};
const MEMORY_BITS: Bits = {
  writeable: 0x01,
  cacheable: 0x02,
  "range-length": 0x04,
  "16-bit": 0x08,
  "8-bit&16-bit": 0x10,
  "32-bit": 0x18,
  shadowable: 0x20,
  rom: 0x40,
};

function flagsOf(words: string, bits: Bits): number {
  return words
    .toLowerCase()
    .split(/[ ,]+/)
    .reduce((flags, word) => flags | (bits[word] ?? 0), 0);
}

/** Linux writes both line 2 and line 9 as "2/9", each in its place in the rising list. */
function numbersOf(list: string): number[] {
  const words = list.match(/[\d/]+/g) ?? [];
  return words.map((word, at) => {
    if (word !== "2/9") return Number(word);
    const next = words[at + 1];
    return at === 0 && (next === "2/9" || Number(next) < 9) ? 2 : 9;
  });
}

function rangeOf(match: RegExpExecArray): Record<"min" | "max" | "align" | "size", number> {
  const [min = 0, max = 0, align = 0, size = 0] = match.slice(1, 5).map(Number);
  return { min, max, align, size };
}

function tagOf(text: string): Tag | undefined {
  let match: RegExpExecArray | null;
  if ((match = PORT.exec(text))) {
    const range = rangeOf(match);
    // A port's alignment is printed less one.
    return { type: "io", flags: match[5] === "16" ? 1 : 0, ...range, align: range.align + 1 };
  }
  if ((match = IRQ.exec(text)) && (match[1] || match[2])) {
    const flags = flagsOf(match[2] ?? "", TRIGGER_BITS);
    return { type: "irq", lines: numbersOf(match[1] ?? ""), ...(flags !== 1 && { flags }) };
  }
  if ((match = DMA.exec(text))) {
    const flags = flagsOf(match[2] ?? "", DMA_BITS);
    return { type: "dma", channels: numbersOf(match[1] ?? ""), flags };
  }
  if (!(match = MEMORY.exec(text))) return undefined;
  const fields = { flags: flagsOf(match[5] ?? "", MEMORY_BITS), ...rangeOf(match) };
  const short: Tag = { type: "memory24", ...fields };
  return "value" in encodable(short) ? short : { type: "memory32", ...fields };
}

export function isOptionLine(text: string): boolean {
  return tagOf(text) !== undefined;
}

function inconsistency(tag: Tag): string | undefined {
  if ("min" in tag && tag.size > 0 && tag.max < tag.min) return "this range ends before it starts";
  const values = tag.type === "irq" ? tag.lines : tag.type === "dma" ? tag.channels : [];
  if (!values.every((value, at) => value > (values[at - 1] ?? -1))) {
    return "Linux lists these in rising order, so this line was edited";
  }
  if (tag.type === "irq" && tag.flags === 0 && values.length > 0) {
    return "this line is cut short: it lacks its trigger, such as High-Edge";
  }
  const reading = encodable(tag);
  return "problem" in reading ? reading.problem : undefined;
}

/** The tag that a line states; undefined for prose. What is left of such a line is refused. */
export function readOptionLine(line: Line, refuse: Refuse): Tag | undefined {
  refuseElision(line, refuse);
  const found = tagOf(line.text);
  if (!found) {
    return FRAGMENT.test(line.text) ? refuse(line, "this line is garbled or cut short") : undefined;
  }
  // Firmware may offer the lines of an APIC too, which no ISA device can use.
  const tag =
    found.type === "irq" ? { ...found, lines: found.lines.filter((n) => !(n > 15)) } : found;
  const problem = inconsistency(tag);
  return problem === undefined ? tag : refuse(line, problem);
}
