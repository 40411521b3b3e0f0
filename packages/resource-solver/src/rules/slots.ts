import { irqLine, stepOf, type Descriptor, type Resource } from "@plugbus/pnp-format";
import type { ShortSlot } from "../problem.js";
import { needsNothing } from "./descriptors.js";

const SHORT_IRQS = [3, 4, 5, 6, 7, 9];
const SHORT_CHANNELS = [1, 2, 3];
/** The short connector has 20 address lines. */
const SHORT_MEMORY = 0x10_0000;

/** Whether a card can reach a resource from its slot. With no short slot, it reaches everything. */
export function slotHas(slot: ShortSlot | undefined, { kind, start, size }: Resource): boolean {
  if (slot === undefined || kind === "io" || size === 0) return true;
  if (kind === "mem") return start + size <= SHORT_MEMORY;
  return kind === "irq" ? SHORT_IRQS.includes(irqLine(start)) : SHORT_CHANNELS.includes(start);
}

/** The descriptors of a set, narrowed to what a short slot carries; null if one is left with nothing. */
export function fitToSlot(
  slot: ShortSlot,
  descriptors: readonly Descriptor[],
): Descriptor[] | null {
  const fitted = descriptors.map((one) => (needsNothing(one) ? one : narrowToSlot(slot, one)));
  return fitted.every((descriptor) => descriptor !== null) ? fitted : null;
}

function narrowToSlot(slot: ShortSlot, descriptor: Descriptor): Descriptor | null {
  const has = (start: number): boolean => slotHas(slot, { kind: descriptor.kind, start, size: 1 });
  switch (descriptor.kind) {
    case "io":
      return descriptor;
    case "mem": {
      const last = SHORT_MEMORY - descriptor.size;
      if (descriptor.min > last) return null;
      return stepOf(descriptor) > 0 && descriptor.max > last
        ? { ...descriptor, max: last }
        : descriptor;
    }
    case "irq": {
      const lines = descriptor.lines.filter(has);
      const isUsable = lines.length > 0 || descriptor.optional;
      return isUsable ? { ...descriptor, lines, uncascaded: slot === "xt" } : null;
    }
    case "dma": {
      const channels = descriptor.channels.filter(has);
      return channels.length > 0 ? { ...descriptor, channels } : null;
    }
  }
}
