import {
  irqLine,
  stepOf,
  type Descriptor,
  type IoDescriptor,
  type MemoryDescriptor,
  type Resource,
} from "@plugbus/pnp-format";

const PORT_COUNT = 0x10000;
const HIGH_EDGE = 1;

/** An empty mask or a length of 0. */
export function needsNothing(descriptor: Descriptor): boolean {
  if (descriptor.kind === "irq") return descriptor.lines.length === 0;
  if (descriptor.kind === "dma") return descriptor.channels.length === 0;
  return descriptor.size <= 0;
}

/** No start lies above this. It is below `min` if the descriptor offers none. */
export function lastStart(descriptor: IoDescriptor | MemoryDescriptor): number {
  const last = stepOf(descriptor) > 0 ? descriptor.max : descriptor.min;
  return descriptor.kind === "io" ? Math.min(last, PORT_COUNT - descriptor.size) : last;
}

/** Whether a descriptor allows a start value. IRQ 2 and IRQ 9 count as the same. */
export function offers(descriptor: Descriptor, start: number): boolean {
  if (descriptor.kind === "irq")
    return descriptor.lines.some((line) => irqLine(line) === irqLine(start));
  if (descriptor.kind === "dma") return descriptor.channels.includes(start);
  const { min, size } = descriptor;
  if (size <= 0 || start < min || start > lastStart(descriptor)) return false;
  return start === min || (start - min) % stepOf(descriptor) === 0;
}

/** Whether two descriptors offer the same values under the same rules. */
export function isSame(a: Descriptor, b: Descriptor): boolean {
  switch (a.kind) {
    case "irq":
      return (
        b.kind === "irq" &&
        a.optional === b.optional &&
        a.shareable === b.shareable &&
        isSameList(a.lines, b.lines)
      );
    case "dma":
      return b.kind === "dma" && isSameList(a.channels, b.channels);
    case "io":
      return b.kind === "io" && a.decode === b.decode && isSameRange(a, b);
    case "mem":
      return b.kind === "mem" && a.addressBits === b.addressBits && isSameRange(a, b);
  }
}

function isSameList(a: readonly number[], b: readonly number[]): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return false;
  return true;
}

function isSameRange(a: IoDescriptor | MemoryDescriptor, b: typeof a): boolean {
  return a.min === b.min && a.max === b.max && stepOf(a) === stepOf(b) && a.size === b.size;
}

/** The same descriptor, offering one value only and no longer optional. */
export function narrowedTo(descriptor: Descriptor, start: number): Descriptor {
  const isFixed = "min" in descriptor && descriptor.min === start && descriptor.max === start;
  if (isFixed) return descriptor;
  if (descriptor.kind === "irq") return { ...descriptor, lines: [start], optional: false };
  if (descriptor.kind === "dma") return { ...descriptor, channels: [start] };
  return { ...descriptor, min: start, max: start };
}

/** A descriptor that offers exactly this resource. */
export function fixedDescriptor({ kind, start, size }: Resource, decode: 10 | 16 = 16): Descriptor {
  switch (kind) {
    case "io":
      return { kind, min: start, max: start, align: 1, size, decode };
    case "mem":
      return { kind, min: start, max: start, align: 1, size, flags: 0, addressBits: 32 };
    case "irq":
      return { kind, lines: [start], flags: HIGH_EDGE };
    case "dma":
      return { kind, channels: [start], flags: 0 };
  }
}
