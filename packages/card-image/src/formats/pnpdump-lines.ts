import { bitsOf, normalizePnpId, parseHexBytes } from "@plugbus/pnp-format";
import type { Tag } from "@plugbus/pnp-format";
import { PRIORITY_WORDS } from "../flag-words.js";

/** What one comment line of a listing does: it starts a tag, or gives the latest one a detail. */
export interface Rule {
  readonly pattern: RegExp;
  /** Takes what the pattern captured. Undefined if the line does not fit there. */
  readonly apply: (
    value: string,
    last: Tag | undefined,
  ) => { add: Tag } | { amend: Tag } | undefined;
  /** Which detail it gives, where several lines can give the same one. */
  readonly detail?: string;
}

const RANGE = { min: 0, max: 0, align: 0, size: 0 };
const RANGE_DETAILS = { min: "minimum", max: "maximum", align: "alignment", size: "length" };
const MEMORY_DETAILS = [...Object.values(RANGE_DETAILS), "caching", "decoding", "width"];
const CHOICES = String.raw`(mask 0x[\da-f]+|\d+(?:(?:, \d+)*,? or \d+)?)\.$`;

/** The details that pnpdump prints for every tag of a type. */
export const NEEDED_DETAILS: Partial<Record<Tag["type"], readonly string[]>> = {
  io: Object.values(RANGE_DETAILS),
  "fixed-io": [RANGE_DETAILS.size],
  dma: ["width", "bus mastering", "byte mode", "word mode", "speed"],
  memory24: MEMORY_DETAILS,
  memory32: Object.values(RANGE_DETAILS),
};

/** A line that starts like this and fits no rule is a fact that was garbled, not an owner's remark. */
export const FACT_START: RegExp =
  /^(?:ANSI string|Version \d|Vendor defined|Logical device (?:id|decodes)|Compatible device|Device supports?|(?:Start|End) dependent|IRQ [\d, ]+(?:or[\d ]*)?\.?$|(?:First|Next) DMA|Fixed IO|M(?:in|ax)imum (?:IO|memory)|Unknown tag)/;

function starts(pattern: RegExp, tag: (value: string) => Tag | undefined): Rule {
  return {
    pattern,
    apply(value) {
      const add = tag(value);
      return add && { add };
    },
  };
}

function gives(
  pattern: RegExp,
  field: keyof typeof RANGE,
  read: (text: string) => number = Number,
): Rule {
  return {
    pattern,
    detail: RANGE_DETAILS[field],
    apply: (value, last) =>
      last && field in last ? { amend: { ...last, [field]: read(value) } } : undefined,
  };
}

function sets(
  pattern: RegExp,
  type: "logical-device" | "irq" | "dma" | "memory24",
  bits: number,
  detail?: string,
): Rule {
  return {
    pattern,
    ...(detail !== undefined && { detail }),
    apply: (_, last) =>
      last?.type === type ? { amend: { ...last, flags: (last.flags ?? 0) | bits } } : undefined,
  };
}

/** plugbus's own pnpdump writes a control character as `\x81`. In CP866 some of those are letters. */
function unescaped(text: string): string {
  return text.replace(/\\x([0189][\da-f]|7f)/g, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
}

function withId(text: string, tag: (id: string) => Tag): Tag | undefined {
  const id = normalizePnpId(text);
  return id === undefined ? undefined : tag(id);
}

/** "5, 7 or 9" or "mask 0x2a0". pnpdump lists them in rising order, so any other is garbled. */
function withChoices(text: string, tag: (values: number[]) => Tag): Tag | undefined {
  const mask = /mask (0x[\da-f]{1,4})/i.exec(text)?.[1];
  const values = mask ? bitsOf(Number(mask)) : (text.match(/\d+/g) ?? []).map(Number);
  return values.every((value, at) => value > (values[at - 1] ?? -1)) ? tag(values) : undefined;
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
    starts(/^ANSI string -->(.*)<--$/is, (text) => ({ type: "name", text: unescaped(text) })),
    starts(/^UNICODE string -->(.*)<--$/is, (text) => {
      // The country code is not shown.
      const units = text.split("").map((unit) => unit.charCodeAt(0));
      const data = Uint8Array.from([0, 0, ...units.flatMap((unit) => [unit & 0xff, unit >> 8])]);
      return { type: "unicode-name", data };
    }),
    starts(/^Version (\d+\.\d+, Vendor version [\da-f]\.[\da-f])$/i, (text) => {
      const [major = 0, minor = 0] = (text.match(/\d+/g) ?? []).map(Number);
      const vendor = parseInt(text.slice(-3).replace(".", ""), 16);
      return { type: "version", pnp: 16 * major + minor, vendor };
    }),
    starts(/^Vendor defined tag:((?: [\da-f]{2})+)$/i, vendorTag),
    starts(/^Unknown tag((?: [\da-f]{2})+)$/i, (text) => {
      const bytes = parseHexBytes(text);
      return bytes && { type: "unknown", bytes };
    }),

    starts(/^Logical device id (\S+)$/i, (text) =>
      withId(text, (id) => ({ type: "logical-device", id, flags: 0 })),
    ),
    sets(/^Device .*boot process$/i, "logical-device", 0x01),
    sets(/^Device supports? I\/O range check register$/i, "logical-device", 0x02),
    {
      pattern: /^Device supports? .*register @ (0x3[\da-f])$/i,
      apply: (at, last) => withRegister(Number(at), last),
    },
    starts(/^Compatible device id (\S+)$/i, (text) =>
      withId(text, (id) => ({ type: "compatible-id", id })),
    ),

    starts(
      /^Start dependent functions(?:: priority (preferred|acceptable|functional|invalid))?$/i,
      (word) => ({
        type: "start-dependent",
        ...(word !== "" && { priority: PRIORITY_WORDS.indexOf(word.toLowerCase()) & 3 }),
      }),
    ),
    starts(/^End dependent functions$/i, () => ({ type: "end-dependent" })),

    starts(new RegExp(`^IRQ ${CHOICES}`, "i"), (text) =>
      withChoices(text, (lines) => ({ type: "irq", lines })),
    ),
    starts(/^\W*ERROR\W*No IRQ specified!$/i, () => ({ type: "irq", lines: [] })),
    {
      pattern: /^High true, edge sensitive interrupt \(by default\)$/i,
      apply: (_, last) => (last?.type === "irq" ? { amend: last } : undefined),
    },
    sets(/^High true, edge sensitive interrupt$/i, "irq", 0x01),
    sets(/^Low true, edge sensitive interrupt$/i, "irq", 0x02),
    sets(/^High true, level sensitive interrupt$/i, "irq", 0x04),
    sets(/^Low true, level sensitive interrupt$/i, "irq", 0x08),

    starts(new RegExp(`^(?:First|Next) DMA channel ${CHOICES}`, "i"), (text) =>
      withChoices(text, (channels) => ({ type: "dma", channels, flags: 0 })),
    ),
    starts(/^\W*ERROR\W*No DMA channel specified!$/i, () => ({
      type: "dma",
      channels: [],
      flags: 0,
    })),
    sets(/^8 bit DMA only$/i, "dma", 0x00, "width"),
    sets(/^8 (?:bit )?(?:&|and) 16 bit DMA$/i, "dma", 0x01, "width"),
    sets(/^16 bit DMA only$/i, "dma", 0x02, "width"),
    sets(/^Logical device is not a bus master$/i, "dma", 0x00, "bus mastering"),
    sets(/^Logical device is a bus master$/i, "dma", 0x04, "bus mastering"),
    sets(/^DMA may not execute in count by byte mode$/i, "dma", 0x00, "byte mode"),
    sets(/^DMA may execute in count by byte mode$/i, "dma", 0x08, "byte mode"),
    sets(/^DMA may not execute in count by word mode$/i, "dma", 0x00, "word mode"),
    sets(/^DMA may execute in count by word mode$/i, "dma", 0x10, "word mode"),
    sets(/^DMA channel speed in compatible mode$/i, "dma", 0x00, "speed"),
    sets(/^DMA channel speed type A$/i, "dma", 0x20, "speed"),
    sets(/^DMA channel speed type B$/i, "dma", 0x40, "speed"),
    sets(/^DMA channel speed type F$/i, "dma", 0x60, "speed"),

    starts(/^Logical device decodes (10|16) bit IO address lines$/i, (bits) => ({
      type: "io",
      flags: bits === "16" ? 1 : 0,
      ...RANGE,
    })),
    starts(/^Fixed IO base address (0x[\da-f]{4})$/i, (start) => ({
      type: "fixed-io",
      start: Number(start),
      size: 0,
    })),
    gives(/^Minimum (?:IO|memory) base address (0x(?:[\da-f]{2}){2,4})$/i, "min"),
    gives(/^Maximum (?:IO|memory) base address (0x(?:[\da-f]{2}){2,4})$/i, "max"),
    gives(/^IO base alignment (\d+) bytes?$/i, "align"),
    {
      pattern: /^\W*Bad resource data: Base alignment 0 - changed to 1$/i,
      apply: (_, last) => (last?.type === "io" ? { amend: { ...last, align: 0 } } : undefined),
    },
    gives(/^Number of IO addresses required: (\d+)$/i, "size"),
    gives(/^Range length (\d+) bytes$/i, "size"),

    starts(/^Memory is ((?:non-)?writ)e?able(?: \(ROM\))?$/i, (word) => ({
      type: "memory24",
      flags: /^non/i.test(word) ? 0 : 0x01,
      ...RANGE,
    })),
    sets(/^Memory is non-cacheable$/i, "memory24", 0x00, "caching"),
    sets(/^Memory is (?:read )?cacheable(?:, write-through)?$/i, "memory24", 0x02, "caching"),
    // pnpdump words this bit the other way round from the specification.
    sets(/^Memory decode supports high address$/i, "memory24", 0x00, "decoding"),
    sets(/^Memory decode supports range length$/i, "memory24", 0x04, "decoding"),
    sets(/^Memory is 8-bit only$/i, "memory24", 0x00, "width"),
    sets(/^Memory is 16-bit only$/i, "memory24", 0x08, "width"),
    sets(/^Memory is 8-?(?:bit)? (?:&|and) 16-bit$/i, "memory24", 0x10, "width"),
    sets(/^Memory is 32-bit only$/i, "memory24", 0x18, "width"),
    sets(/^Memory is shadowable$/i, "memory24", 0x20),
    sets(/^Memory is an expansion ROM$/i, "memory24", 0x40),
    gives(
      /^Range base alignment mask (0x[\da-f]+) bytes$/i,
      "align",
      (mask) => Number(mask) & 0xffff,
    ),
    // Only plugbus's own pnpdump lists 32-bit memory, and this line tells it from 24-bit.
    {
      pattern: /^Range base alignment (\d+) bytes$/i,
      detail: RANGE_DETAILS.align,
      apply: (align, last) =>
        last?.type === "memory24"
          ? { amend: { ...last, type: "memory32", align: Number(align) } }
          : undefined,
    },
  ];
}
