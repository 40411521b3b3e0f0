import type { Descriptor, ResourceKind } from "@plugbus/pnp-format";
import type { DeviceRequest } from "../problem.js";
import { fitToSlot } from "../rules/slots.js";
import { applyPin } from "./pins.js";

/** Narrows the descriptor at a position among those of its kind; undefined if it does not apply. */
export type Narrowing = (descriptor: Descriptor, position: number) => Descriptor | undefined;

/** A request with further restrictions, which only code inside the solver can add. */
export interface RestrictedRequest extends DeviceRequest {
  /** A set is used only if each of these applies to one of its descriptors. */
  readonly narrowings?: readonly Narrowing[] | undefined;
}

/**
 * The descriptors of a set, narrowed by the device's restrictions; null if those rule the set out.
 */
export function allowedDescriptors(
  { pin, slot, narrowings }: RestrictedRequest,
  set: number | null,
  offered: readonly Descriptor[],
): readonly Descriptor[] | null {
  let allowed: readonly Descriptor[] | null = pin ? applyPin(pin, set, offered) : offered;
  if (allowed && slot) allowed = fitToSlot(slot, allowed);
  for (const narrowing of narrowings ?? []) {
    const found: Narrowed | undefined = allowed ? findNarrowed(allowed, narrowing) : undefined;
    allowed = allowed && found ? allowed.with(found.index, found.descriptor) : null;
  }
  return allowed;
}

interface Narrowed {
  readonly index: number;
  readonly descriptor: Descriptor;
}

/** The first of the descriptors that a narrowing applies to. */
export function findNarrowed(
  descriptors: readonly Descriptor[],
  narrowing: Narrowing,
): Narrowed | undefined {
  const seen: Record<ResourceKind, number> = { io: 0, mem: 0, irq: 0, dma: 0 };
  for (const [index, offered] of descriptors.entries()) {
    const descriptor = narrowing(offered, seen[offered.kind]++);
    if (descriptor) return { index, descriptor };
  }
  return undefined;
}
