import { hex } from "@plugbus/pnp-format";
import type { Tag } from "@plugbus/pnp-format";
import {
  addressRange,
  converted,
  described,
  flag,
  integer,
  listOf,
  mapping,
  optionalKey,
  port,
  word,
} from "@plugbus/text-input";
import type { AddressRange, OptionalKey, Reading, Schema } from "@plugbus/text-input";
import * as z from "zod/mini";
import { DMA_WORDS, MEMORY_WORDS, TRIGGER_WORDS, usualDmaFlags } from "../flag-words.js";
import { encodable, flagsSchema } from "./field-schemas.js";

interface WrittenRange {
  readonly range?: AddressRange | undefined;
  readonly min?: number | undefined;
  readonly max?: number | undefined;
  readonly align?: number | undefined;
  readonly size?: number | undefined;
  readonly fixed?: boolean | undefined;
}

type Placement = Readonly<Record<"min" | "max" | "align" | "size", number>>;

function readPlacement(written: WrittenRange): Reading<Placement> {
  const { range, min = range?.start, max = min, size = range?.size, align } = written;
  if (range && (written.min ?? written.max ?? written.size) !== undefined) {
    return { problem: "give either range, or min, max and size" };
  }
  if (min === undefined || max === undefined || size === undefined) {
    return { problem: `${min === undefined ? "min" : "size"} is missing` };
  }
  if (written.fixed && (max !== min || align !== undefined)) {
    return { problem: "a fixed range has no max and no align" };
  }
  if (max !== min && align === undefined) {
    return { problem: `align is missing: give the step between ${hex(min)} and ${hex(max)}` };
  }
  return { value: { min, max, size, align: align ?? 1 } };
}

function placementKeys(
  space: "io" | "mem",
  address: () => Schema<number>,
  length: () => Schema<number>,
): Record<keyof Placement, OptionalKey<number>> & { range: OptionalKey<AddressRange> } {
  return {
    range: optionalKey("The one place, first-last, instead of min and size", () =>
      addressRange(space),
    ),
    min: optionalKey("The lowest start", address),
    max: optionalKey("The highest start; min by default", address),
    align: optionalKey("The step from one start to the next", length),
    size: optionalKey("The length of the range", length),
  };
}

/** `first-last` alone stands for `{ range: first-last }`. */
function shortRange(space: "io" | "mem"): Schema<WrittenRange> {
  return converted(addressRange(space), (range) => ({ value: { range } }));
}

function ioTag(written: WrittenRange & { decode?: "10" | "16" | undefined }): Reading<Tag> {
  const placement = readPlacement(written);
  if ("problem" in placement) return placement;
  const { min, size } = placement.value;
  if (size > 0xff) return { problem: `a range holds at most 255 ports, not ${size}; split it` };
  if (!written.fixed) {
    return { value: { type: "io", flags: written.decode === "10" ? 0 : 1, ...placement.value } };
  }
  return written.decode === "16"
    ? { problem: "a fixed range always has 10-bit decode" }
    : { value: { type: "fixed-io", start: min, size } };
}

export function ioSchema(): Schema<Tag> {
  const long = mapping({
    ...placementKeys("io", port, () => integer(0, 0xff)),
    decode: optionalKey("How many address lines it looks at; 16 by default", () =>
      word(["10", "16"]),
    ),
    fixed: optionalKey("Use the fixed tag, which has 10-bit decode", flag),
  });
  return converted(z.union([shortRange("io"), long]), ioTag);
}

interface WrittenMemory extends WrittenRange {
  readonly flags?: number | undefined;
  readonly bits?: "24" | "32" | undefined;
}

function memoryTag(written: WrittenMemory): Reading<Tag> {
  const placement = readPlacement(written);
  if ("problem" in placement) return placement;
  const { min, align, size } = placement.value;
  const { flags = 0, bits, fixed } = written;
  if (fixed) {
    return bits === "24"
      ? { problem: "a fixed memory range is always 32-bit" }
      : encodable({ type: "fixed-memory32", flags, start: min, size });
  }
  // The 24-bit tag writes an alignment of 64 KiB as 0.
  const short = { flags, ...placement.value, align: align === 0x10000 ? 0 : align };
  const narrow = encodable({ type: "memory24", ...short });
  if (bits !== "32" && "value" in narrow) return narrow;
  return bits === "24"
    ? { problem: "24-bit memory lies below 16 MiB in steps of 0x100, aligned to at most 0x10000" }
    : encodable({ type: "memory32", flags, ...placement.value });
}

export function memorySchema(): Schema<Tag> {
  const address = (): Schema<number> => integer(0, 0xffff_ffff);
  const long = mapping({
    ...placementKeys("mem", address, address),
    flags: optionalKey("What kind of memory it is", () => flagsSchema(MEMORY_WORDS)),
    bits: optionalKey("Which tag to use; 24 by default if the numbers fit", () =>
      word(["24", "32"]),
    ),
    fixed: optionalKey("Use the fixed tag, which has 32-bit addresses", flag),
  });
  return converted(z.union([shortRange("mem"), long]), memoryTag);
}

function choices(highest: number): Schema<number[]> {
  return converted(listOf(integer(0, highest)), (numbers) => ({
    value: [...new Set(numbers)].sort((a, b) => a - b),
  }));
}

export function irqSchema(): Schema<Tag> {
  const lines = choices(15);
  const long = mapping({
    lines: described("The lines that it can use", lines),
    trigger: optionalKey("The signals that it can give", () => flagsSchema(TRIGGER_WORDS)),
  });
  return converted(z.union([lines, long]), (written): Reading<Tag> => {
    if (Array.isArray(written)) return { value: { type: "irq", lines: written } };
    const { lines, trigger } = written;
    return { value: { type: "irq", lines, ...(trigger !== undefined && { flags: trigger }) } };
  });
}

export function dmaSchema(): Schema<Tag> {
  const channels = choices(7);
  const long = mapping({
    channels: described("The channels that it can use", channels),
    flags: optionalKey("Width, counting and speed", () => flagsSchema(DMA_WORDS)),
  });
  return converted(z.union([channels, long]), (written): Reading<Tag> => {
    const { channels, flags } = Array.isArray(written)
      ? { channels: written, flags: undefined }
      : written;
    return { value: { type: "dma", channels, flags: flags ?? usualDmaFlags(channels) } };
  });
}
