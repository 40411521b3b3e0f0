import type { Fault } from "../faults.js";
import type { Descriptor } from "../resources.js";
import { descriptorOfTag } from "../tags/options.js";
import { readTags } from "../tags/stream.js";
import type { Tag } from "../tags/tag.js";
import { hex } from "../text.js";
import { ADDRESS_LAYOUTS, readAddressSpace } from "./address-space.js";
import type { AddressLayout, AddressSpace } from "./address-space.js";
import { EXTENDED_INTERRUPT, readExtendedInterrupt, readShortInterrupt } from "./interrupts.js";

type Meaning =
  /** A descriptor with the layout that ISA PnP gives it. */
  | { readonly form: "tag"; readonly descriptor: Descriptor }
  | { readonly form: "extended-interrupt"; readonly descriptor: Descriptor }
  | { readonly form: "address-space"; readonly space: AddressSpace; readonly layout: AddressLayout }
  | { readonly form: "set-mark"; readonly mark: Tag }
  /** Valid, but not a port, memory, IRQ or ISA DMA resource. */
  | { readonly form: "other" };

/** One descriptor of a resource template. */
export type TemplateItem = Meaning & { readonly bytes: Uint8Array };

const FIXED_DMA = 0x55;
const GENERIC_REGISTER = 0x82;
/** GPIO, serial bus, pin and clock connections. */
const CONNECTIONS = { first: 0x8c, last: 0x93 };
const DMA_FLAGS = 0x67;
const MEMORY_WRITEABLE = 0x01;
/** The two bits above these rank a set for performance, which Linux does not use. */
const COMPATIBILITY_PRIORITY = 0x03;

/** Drops the bits that ISA PnP defines and ACPI says to ignore. */
function withAcpiFlags(descriptor: Descriptor): Descriptor {
  if (descriptor.kind === "dma") return { ...descriptor, flags: descriptor.flags & DMA_FLAGS };
  if (descriptor.kind !== "mem") return descriptor;
  return { ...descriptor, flags: descriptor.flags & MEMORY_WRITEABLE };
}

function meaningOfTag(tag: Tag): Meaning | undefined {
  switch (tag.type) {
    case "irq":
      return { form: "tag", descriptor: readShortInterrupt(tag.lines, tag.flags) };
    case "start-dependent": {
      if (tag.priority === undefined) return { form: "set-mark", mark: tag };
      const priority = tag.priority & COMPATIBILITY_PRIORITY;
      return { form: "set-mark", mark: { ...tag, priority } };
    }
    case "end-dependent":
      return { form: "set-mark", mark: tag };
    case "small-vendor":
    case "large-vendor":
      return { form: "other" };
    default: {
      const descriptor = descriptorOfTag(tag);
      return descriptor && { form: "tag", descriptor: withAcpiFlags(descriptor) };
    }
  }
}

function meaningOf(tag: Tag, bytes: Uint8Array): Meaning | undefined {
  const first = bytes[0] ?? 0;
  const layout = ADDRESS_LAYOUTS[first];
  if (layout) {
    const space = readAddressSpace(bytes, layout);
    return space && { form: "address-space", space, layout };
  }
  if (first === EXTENDED_INTERRUPT) {
    const descriptor = readExtendedInterrupt(bytes);
    return descriptor && { form: "extended-interrupt", descriptor };
  }
  const isConnection = first >= CONNECTIONS.first && first <= CONNECTIONS.last;
  if (isConnection || first === FIXED_DMA || first === GENERIC_REGISTER) return { form: "other" };
  return meaningOfTag(tag);
}

/** The descriptors before the end tag, or before the first fault. */
export function splitTemplate(template: Uint8Array): {
  items: TemplateItem[];
  fault: Fault | undefined;
} {
  const { tags, closed, faults } = readTags(template);
  const items: TemplateItem[] = [];
  for (const { tag, offset, end } of closed ? tags.slice(0, -1) : tags) {
    const bytes = template.subarray(offset, end);
    const meaning = meaningOf(tag, bytes);
    if (!meaning) {
      const message = `${hex(bytes[0] ?? 0, 2)} of length ${bytes.length} is not an ACPI descriptor`;
      return { items, fault: { code: "unknown-tag", offset, message } };
    }
    items.push({ ...meaning, bytes });
  }
  return { items, fault: closed ? undefined : faults.at(-1) };
}
