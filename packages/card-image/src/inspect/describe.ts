import { descriptorOfTag, formatRange, hex, hexBytes, printable } from "@plugbus/pnp-format";
import type { Descriptor, IoDescriptor, MemoryDescriptor, Tag } from "@plugbus/pnp-format";
import {
  DEVICE_WORDS,
  DMA_WORDS,
  MEMORY_WORDS,
  PRIORITY_WORDS,
  TRIGGER_WORDS,
  wordsOfFlags,
} from "../flag-words.js";
import { writeVersion } from "../yaml/write-values.js";

function withNotes(text: string, notes: readonly string[]): string {
  return notes.length > 0 ? `${text} (${notes.join(", ")})` : text;
}

function describeChoices(numbers: readonly number[]): string {
  return numbers.length > 0 ? numbers.join(", ") : "none";
}

function describePlace({ kind, min, max, align, size }: IoDescriptor | MemoryDescriptor): string {
  if (min === max && size > 0) return `${kind} ${formatRange(min, size)}`;
  const length = kind === "io" ? `${size} port${size === 1 ? "" : "s"}` : `${hex(size)} bytes`;
  const starts = min === max ? hex(min) : `${hex(min)} to ${hex(max)} in steps of ${hex(align)}`;
  return `${kind} ${length} at ${starts}`;
}

/** Two descriptors get the same words exactly when they ask for the same thing. */
export function describeDescriptor(descriptor: Descriptor): string {
  switch (descriptor.kind) {
    case "io":
      return withNotes(describePlace(descriptor), descriptor.decode === 10 ? ["10-bit"] : []);
    case "mem":
      return withNotes(describePlace(descriptor), [
        ...wordsOfFlags(descriptor.flags, MEMORY_WORDS),
        ...(descriptor.addressBits === 32 ? ["32-bit address"] : []),
      ]);
    case "irq": {
      const triggers = wordsOfFlags(descriptor.flags, TRIGGER_WORDS);
      const text = `irq ${describeChoices(descriptor.lines)}`;
      return withNotes(text, triggers.length > 0 ? triggers : ["no trigger"]);
    }
    case "dma": {
      const text = `dma ${describeChoices(descriptor.channels)}`;
      return withNotes(text, wordsOfFlags(descriptor.flags, DMA_WORDS));
    }
  }
}

export function describePriority(priority: number): string {
  return PRIORITY_WORDS[priority] ?? `priority ${priority}`;
}

/** One line, safe to print. */
export function describeTag(tag: Tag): string {
  switch (tag.type) {
    case "version":
      return `PnP version ${writeVersion(tag.pnp)}, vendor version ${writeVersion(tag.vendor)}`;
    case "logical-device":
      return withNotes(`logical device ${printable(tag.id)}`, [
        ...wordsOfFlags(tag.flags, DEVICE_WORDS),
        ...(tag.vendorFlags ? [`vendor registers ${hex(tag.vendorFlags, 2)}`] : []),
      ]);
    case "compatible-id":
      return `compatible with ${printable(tag.id)}`;
    case "name":
      return `name "${printable(tag.text)}"`;
    case "unicode-name":
      return `Unicode name ${hexBytes(tag.data)}`;
    case "small-vendor":
    case "large-vendor":
      return `vendor data ${hexBytes(tag.data)}`;
    case "start-dependent":
      return `dependent set, ${describePriority(tag.priority ?? 1)}`;
    case "end-dependent":
      return "end of dependent sets";
    case "end":
      return `end tag, checksum ${hex(tag.checksum, 2)}`;
    case "unknown":
      return `unknown tag ${hexBytes(tag.bytes.subarray(0, 8))}${tag.bytes.length > 8 ? " ..." : ""}`;
    default: {
      const descriptor = descriptorOfTag(tag);
      return descriptor ? describeDescriptor(descriptor) : tag.type;
    }
  }
}
