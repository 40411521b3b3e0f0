import type { Descriptor, DeviceOptions, OptionEntry } from "../resources.js";
import type { Tag } from "./tag.js";

const DECODES_16_BITS = 0x01;
const HIGH_EDGE = 0x01;
const ACCEPTABLE = 1;

/** The need that a tag states, if it states one. */
export function descriptorOfTag(tag: Tag): Descriptor | undefined {
  switch (tag.type) {
    case "irq":
      return { kind: "irq", lines: tag.lines, flags: tag.flags ?? HIGH_EDGE };
    case "dma":
      return { kind: "dma", channels: tag.channels, flags: tag.flags };
    case "io": {
      const { min, max, align, size } = tag;
      return { kind: "io", min, max, align, size, decode: tag.flags & DECODES_16_BITS ? 16 : 10 };
    }
    case "fixed-io":
      return { kind: "io", min: tag.start, max: tag.start, align: 0, size: tag.size, decode: 10 };
    case "memory24":
    case "memory32": {
      const { type, ...range } = tag;
      return { kind: "mem", ...range, addressBits: type === "memory24" ? 24 : 32 };
    }
    case "fixed-memory32": {
      const { start, size, flags } = tag;
      return { kind: "mem", min: start, max: start, align: 0, size, flags, addressBits: 32 };
    }
    default:
      return undefined;
  }
}

/**
 * The settings that tags offer. Sets that are never closed run to the end, and other tags are
 * passed over. A protocol with tags of its own puts their descriptors in the list instead.
 */
export function readOptions(items: Iterable<Tag | Descriptor>): DeviceOptions {
  const entries: OptionEntry[] = [];
  const priorities: number[] = [];
  let set: number | null = null;
  for (const item of items) {
    if ("kind" in item) entries.push({ descriptor: item, set });
    else if (item.type === "start-dependent")
      set = priorities.push(item.priority ?? ACCEPTABLE) - 1;
    else if (item.type === "end-dependent") set = null;
    else {
      const descriptor = descriptorOfTag(item);
      if (descriptor) entries.push({ descriptor, set });
    }
  }
  return { entries, priorities };
}
