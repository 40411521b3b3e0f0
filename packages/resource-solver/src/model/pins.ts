import type { Descriptor, ResourceKind } from "@plugbus/pnp-format";
import type { Pin } from "../problem.js";
import { narrowedTo, offers } from "../rules/descriptors.js";

export const KINDS: readonly ResourceKind[] = ["io", "mem", "irq", "dma"];

export function isPinned(pin: Pin | undefined): pin is Pin {
  if (!pin) return false;
  return pin.set !== undefined || KINDS.some((kind) => pin[kind]?.some((value) => value !== null));
}

/** The descriptors of a set, narrowed to a pin; null if the set does not offer all of it. */
export function applyPin(
  pin: Pin,
  set: number | null,
  descriptors: readonly Descriptor[],
): Descriptor[] | null {
  if (pin.set !== undefined && pin.set !== (set ?? 0)) return null;
  // Most sets fail, so nothing is narrowed until the set is known to pass.
  const seen = { io: 0, mem: 0, irq: 0, dma: 0 };
  const values: (number | null)[] = [];
  for (const descriptor of descriptors) {
    const value = pin[descriptor.kind]?.[seen[descriptor.kind]++] ?? null;
    if (value !== null && !offers(descriptor, value)) return null;
    values.push(value);
  }
  const isLeftOver = (kind: ResourceKind): boolean =>
    pin[kind]?.slice(seen[kind]).some((value) => value !== null) ?? false;
  if (KINDS.some(isLeftOver)) return null;
  return values.map((value, at) => {
    const descriptor = descriptors[at] as Descriptor;
    return value === null ? descriptor : narrowedTo(descriptor, value);
  });
}
