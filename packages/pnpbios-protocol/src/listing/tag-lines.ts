import { descriptorOfTag, hex, hexBytes, maskOf, printable } from "@plugbus/pnp-format";
import type { Descriptor, IoDescriptor, MemoryDescriptor, Tag } from "@plugbus/pnp-format";

const TRIGGERS = ["high edge", "low edge", "high level", "low level"];
const DMA_WIDTHS = ["8 bit", "8/16 bit", "16 bit", "reserved width"];
const DMA_MODES = ["master", "count byte", "count word"];
const DMA_SPEEDS = ["compat", "type A", "type B", "type F"];
const MEMORY_WIDTHS = ["8 bit", "16 bit", "8/16 bit", "32 bit"];
const PRIORITIES = ["preferred", "acceptable", "functional"];

/** The words of the bits that are set, from bit 0 up. */
export function bitWords(bits: number, words: readonly string[]): string[] {
  return words.filter((_, bit) => bits & (1 << bit));
}

export function bracketed(words: readonly (string | undefined)[]): string {
  return words.map((word) => ` [${word ?? ""}]`).join("");
}

function range({ kind, min, max, align, size }: IoDescriptor | MemoryDescriptor): string {
  const address = (value: number): string => hex(value, kind === "io" ? 4 : 8);
  if (size === 0) return "disabled";
  if (min === max) return `${address(min)}-${address(min + size - 1)}`;
  return `base ${address(min)}-${address(max)} align ${hex(align, 2)} len ${hex(size, 2)}`;
}

function choice(values: readonly number[]): string {
  if (values.length > 1) return `mask ${hex(maskOf(values), 4)}`;
  return String(values[0] ?? "disabled");
}

function valueOf(descriptor: Descriptor): string {
  if (descriptor.kind === "irq") return choice(descriptor.lines);
  return descriptor.kind === "dma" ? choice(descriptor.channels) : range(descriptor);
}

function attributesOf(descriptor: Descriptor): (string | undefined)[] {
  if (descriptor.kind === "io") return descriptor.decode === 16 ? ["16-bit decode"] : [];
  const { kind, flags } = descriptor;
  if (kind === "irq") return bitWords(flags, TRIGGERS);
  if (kind === "dma") {
    return [
      DMA_WIDTHS[flags & 3],
      ...bitWords(flags >> 2, DMA_MODES),
      DMA_SPEEDS[(flags >> 5) & 3],
    ];
  }
  return [
    MEMORY_WIDTHS[(flags >> 3) & 3],
    flags & 1 ? "r/w" : "r/o",
    ...bitWords(flags >> 1, ["cacheable"]),
    ...bitWords(flags >> 5, ["shadow", "rom"]),
  ];
}

/** One line of a verbose listing, without its indent. */
export function tagLine(tag: Tag): string {
  const descriptor = descriptorOfTag(tag);
  if (descriptor) {
    return `${descriptor.kind} ${valueOf(descriptor)}${bracketed(attributesOf(descriptor))}`;
  }
  switch (tag.type) {
    case "start-dependent":
      if (tag.priority === undefined) return "[start dep fn]";
      return `[start dep fn: ${PRIORITIES[tag.priority] ?? "invalid"}]`;
    case "end-dependent":
      return "[end dep fn]";
    case "compatible-id":
      return printable(tag.id);
    case "name":
      return `identifier '${printable(tag.text.replace(/\0.*/s, ""))}'`;
    case "small-vendor":
    case "large-vendor":
      return `vendor data ${hexBytes(tag.data)}`;
    case "unknown":
      return `unknown tag ${hexBytes(tag.bytes)}`;
    default:
      return `${tag.type} tag`;
  }
}
