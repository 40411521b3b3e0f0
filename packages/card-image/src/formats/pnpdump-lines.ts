import { bitsOf, normalizePnpId, parseHexBytes } from "@plugbus/pnp-format";
import type { Tag } from "@plugbus/pnp-format";
import { PRIORITY_WORDS } from "../flag-words.js";

/**
 * What one comment line of a listing does, given what its pattern captured and the latest tag:
 * it starts a tag, or it gives that tag one more detail.
 */
type Rule = readonly [
  pattern: RegExp,
  apply: (value: string, last: Tag | undefined) => { add: Tag } | { amend: Tag } | undefined,
];

/** A field that a later line must still give. */
const MISSING = NaN;

const RANGE = { min: MISSING, max: MISSING, align: MISSING, size: MISSING };

function starts(pattern: RegExp, tag: (value: string) => Tag | undefined): Rule {
  return [
    pattern,
    (value) => {
      const add = tag(value);
      return add && { add };
    },
  ];
}

function gives(
  pattern: RegExp,
  field: keyof typeof RANGE,
  read: (text: string) => number = Number,
): Rule {
  return [
    pattern,
    (value, last) =>
      last && field in last ? { amend: { ...last, [field]: read(value) } } : undefined,
  ];
}

function sets(
  pattern: RegExp,
  type: "logical-device" | "irq" | "dma" | "memory24",
  bits: number,
): Rule {
  return [
    pattern,
    (_, last) =>
      last?.type === type ? { amend: { ...last, flags: (last.flags ?? 0) | bits } } : undefined,
  ];
}

function withId(text: string, tag: (id: string) => Tag): Tag | undefined {
  const id = normalizePnpId(text);
  return id === undefined ? undefined : tag(id);
}

/** "5, 7 or 9" or "mask 0x2a0". */
function choices(text: string): number[] {
  const mask = /mask (0x[\da-f]{1,4})/i.exec(text)?.[1];
  return mask ? bitsOf(Number(mask)) : (text.match(/\d+/g) ?? []).map(Number);
}

function withRegister(register: number, last: Tag | undefined): { amend: Tag } | undefined {
  if (last?.type !== "logical-device") return undefined;
  const bit = 1 << (register & 7);
  return register < 0x38
    ? { amend: { ...last, flags: last.flags | bit } }
    : { amend: { ...last, vendorFlags: (last.vendorFlags ?? 0) | bit } };
}

/** The line holds the tag's first byte and its body, without a large tag's length. */
function vendorTag(text: string): Tag | undefined {
  const [first, ...body] = parseHexBytes(text) ?? [];
  if (first === undefined) return undefined;
  return { type: first & 0x80 ? "large-vendor" : "small-vendor", data: Uint8Array.from(body) };
}

export function lineRules(): readonly Rule[] {
  return [
    starts(/^ANSI string -->(.*)<--/i, (text) => ({ type: "name", text })),
    starts(/^Version (\w\.\w, Vendor version \w\.\w)/i, (text) => {
      const [pnp = 0, vendor = 0] = (text.match(/\w\.\w/g) ?? []).map((version) =>
        parseInt(version.replace(".", ""), 16),
      );
      return { type: "version", pnp, vendor };
    }),
    starts(/^Vendor defined tag:(.*)/i, vendorTag),

    starts(/^Logical device id (\S+)/i, (text) =>
      withId(text, (id) => ({ type: "logical-device", id, flags: 0 })),
    ),
    sets(/^Device .*boot process/i, "logical-device", 0x01),
    sets(/^Device supports? I\/O range check/i, "logical-device", 0x02),
    [/^Device supports? .*register @ (0x3[\da-f])/i, (at, last) => withRegister(Number(at), last)],
    starts(/^Compatible device id (\S+)/i, (text) =>
      withId(text, (id) => ({ type: "compatible-id", id })),
    ),

    starts(/^Start dependent functions:? ?(?:priority )?(\w*)/i, (word) => {
      const priority = PRIORITY_WORDS.indexOf(word.toLowerCase());
      return { type: "start-dependent", ...(priority >= 0 && { priority }) };
    }),
    starts(/^End dependent functions/i, () => ({ type: "end-dependent" })),

    starts(/^IRQ ((?:mask |\d).*)/i, (text) => ({ type: "irq", lines: choices(text) })),
    starts(/No IRQ specified/i, () => ({ type: "irq", lines: [] })),
    sets(/^High true, edge sensitive interrupt$/i, "irq", 0x01),
    sets(/^Low true, edge/i, "irq", 0x02),
    sets(/^High true, level/i, "irq", 0x04),
    sets(/^Low true, level/i, "irq", 0x08),

    starts(/^(?:First|Next) DMA channel (.*)/i, (text) => ({
      type: "dma",
      channels: choices(text),
      flags: 0,
    })),
    starts(/No DMA channel specified/i, () => ({ type: "dma", channels: [], flags: 0 })),
    sets(/^8 (?:bit )?(?:&|and) 16 bit DMA/i, "dma", 0x01),
    sets(/^16 bit DMA/i, "dma", 0x02),
    sets(/^Logical device is a bus master/i, "dma", 0x04),
    sets(/^DMA may execute in count by byte/i, "dma", 0x08),
    sets(/^DMA may execute in count by word/i, "dma", 0x10),
    sets(/^DMA channel speed type A/i, "dma", 0x20),
    sets(/^DMA channel speed type B/i, "dma", 0x40),
    sets(/^DMA channel speed type F/i, "dma", 0x60),

    starts(/^Logical device decodes (\d+) bit IO/i, (bits) => ({
      type: "io",
      flags: bits === "16" ? 1 : 0,
      ...RANGE,
    })),
    starts(/^Fixed IO base address (\w+)/i, (start) => ({
      type: "fixed-io",
      start: Number(start),
      size: MISSING,
    })),
    gives(/^Minimum (?:IO|memory) base address (\w+)/i, "min"),
    gives(/^Maximum (?:IO|memory) base address (\w+)/i, "max"),
    gives(/^IO base alignment (\d+)/i, "align"),
    gives(/^(?:Number of IO addresses required:|Range length) (\d+)/i, "size"),

    starts(/^Memory is ((?:non-)?writ)/i, (word) => ({
      type: "memory24",
      flags: /^non/i.test(word) ? 0 : 0x01,
      ...RANGE,
    })),
    sets(/^Memory is (?:read )?cacheable/i, "memory24", 0x02),
    // pnpdump words this bit the other way round from the specification.
    sets(/^Memory decode supports range length/i, "memory24", 0x04),
    sets(/^Memory is 16-bit/i, "memory24", 0x08),
    sets(/^Memory is 8-?(?:bit)? (?:&|and) 16-bit/i, "memory24", 0x10),
    sets(/^Memory is 32-bit/i, "memory24", 0x18),
    sets(/^Memory is shadowable/i, "memory24", 0x20),
    sets(/^Memory is an expansion ROM/i, "memory24", 0x40),
    gives(/^Range base alignment mask (\w+)/i, "align", (mask) => Number(mask) & 0xffff),
    // Only plugbus's own pnpdump lists 32-bit memory, and this line tells it from 24-bit.
    [
      /^Range base alignment (\d+) bytes/i,
      (align, last) =>
        last?.type === "memory24"
          ? { amend: { ...last, type: "memory32", align: Number(align) } }
          : undefined,
    ],
  ];
}
