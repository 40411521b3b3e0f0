import type { Resource, ResourceKind } from "@plugbus/pnp-format";

/** Devices that between them need more of something than there is. */
export interface Shortage {
  readonly kind: ResourceKind;
  /** The lines, channels or address ranges that they compete for. */
  readonly contested: readonly Resource[];
}

/** Something that a device of the explanation could use, and who has it. */
export interface Obstacle {
  readonly wanted: Resource;
  readonly held: Resource;
  readonly holder: string;
  /** The index of the reservation or the configured device that holds it. */
  readonly by: { readonly reservation: number } | { readonly device: number };
  /** The two do not overlap themselves: a 10-bit alias of the lower one hits the other. */
  readonly alias: boolean;
}

/** Why a device is left out. */
export interface Explanation {
  /** The explanation as a sentence, without the full stop. */
  readonly text: string;
  /** The device itself and configured ones, which cannot all work beside the reservations. */
  readonly devices: readonly number[];
  readonly reservations: readonly number[];
  /** True if removing any one of those would let the rest work. If false, a budget ran out and no cause is given. */
  readonly minimal: boolean;
  /** Null if no single shortage is the cause. */
  readonly shortage: Shortage | null;
  readonly obstacles: readonly Obstacle[];
}
