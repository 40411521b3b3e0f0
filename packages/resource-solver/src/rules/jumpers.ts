import { descriptorsOfSet } from "@plugbus/pnp-format";
import type { Descriptor, DeviceOptions, Resource, ResourceKind } from "@plugbus/pnp-format";
import { applyPin } from "../model/pins.js";
import type { Claim, Pin } from "../problem.js";
import { findClashes } from "./clashes.js";
import { fixedDescriptor, needsNothing, offers } from "./descriptors.js";

/** The lowest priority that the solver tells apart. */
const MAX_CHANGES = 3;

/**
 * The pin that asks for exactly these resources. A resource of size 0 leaves its descriptor
 * unpinned.
 */
export function pinOf(
  resources: readonly Resource[],
): Record<ResourceKind, (number | null)[]> & Pin {
  const starts = (kind: ResourceKind): (number | null)[] =>
    resources
      .filter((one) => one.kind === kind)
      .map(({ start, size }) => (size > 0 ? start : null));
  return { io: starts("io"), mem: starts("mem"), irq: starts("irq"), dma: starts("dma") };
}

/**
 * The options of a jumpered card: the listed settings, and after them the present one, which the
 * list need not repeat. The more jumpers a setting changes, the lower its priority is.
 */
export function jumperOptions(settings: DeviceOptions, present: readonly Claim[]): DeviceOptions {
  const shareable = present.some((claim) => claim.shareable);
  const isChanged = (descriptor: Descriptor): boolean =>
    !present.some(({ kind, start }) => kind === descriptor.kind && offers(descriptor, start));
  const changes = settings.priorities.map(() => 0);
  for (const { descriptor, set } of settings.entries) {
    if (set !== null && isChanged(descriptor))
      changes[set] = Math.min((changes[set] ?? 0) + 1, MAX_CHANGES);
  }
  const set = changes.length;
  const own = present.map((claim) => ({ descriptor: fixedDescriptor(claim, claim.decode), set }));
  return {
    entries: [...settings.entries, ...own].map(({ descriptor, set }) => ({
      descriptor: descriptor.kind === "irq" ? { ...descriptor, shareable } : descriptor,
      set,
    })),
    priorities: [...changes, 0],
  };
}

/** For each setting of a jumpered card, how many of its ranges, lines and channels it switches off. */
export function partsOffOf({ entries, priorities }: DeviceOptions): number[] {
  const counts = priorities.map(() => 0);
  for (const { descriptor, set } of entries) {
    if (set !== null && needsNothing(descriptor)) counts[set] = (counts[set] ?? 0) + 1;
  }
  return counts;
}

/**
 * Whether `solve` could give a device exactly these resources. A resource of size 0 stands for a
 * descriptor that is switched off.
 */
export function offersExactly(options: DeviceOptions, resources: readonly Resource[]): boolean {
  const on = resources
    .filter(({ size }) => size > 0)
    .map(({ kind, start, size }) => ({ kind, start, size, holder: "" }));
  if (on.some((one, at) => findClashes(one, on.slice(0, at)).length > 0)) return false;
  const pin = pinOf(resources);
  const isHeld = (descriptor: Descriptor): boolean =>
    on.some(
      ({ kind, start, size }) =>
        kind === descriptor.kind &&
        offers(descriptor, start) &&
        size === ("size" in descriptor ? descriptor.size : 1),
    );
  // The present setting of a jumpered card is the last.
  const sets = options.priorities.length > 0 ? [...options.priorities.keys()].reverse() : [null];
  return sets.some((set) => {
    const needs = applyPin(pin, set, descriptorsOfSet(options, set))?.filter(
      (one) => !needsNothing(one),
    );
    return needs?.length === on.length && needs.every(isHeld);
  });
}
