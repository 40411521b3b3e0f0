import type { DeviceOptions } from "@plugbus/pnp-format";
import type { Pin, Reservation, ShortSlot } from "@plugbus/resource-solver";
import type { Setting } from "../settings/setting.js";

/** A dependent set, and the device's settings under it. */
export interface Assignment {
  readonly set: number | null;
  readonly settings: readonly Setting[];
}

/** A device that has yet to get its resources. */
export interface Candidate {
  /** What explanations call it. Unique in the kernel. */
  readonly name: string;
  readonly options: DeviceOptions;
  readonly pin?: Pin | undefined;
  readonly required?: boolean | undefined;
  /** Set if its card is in a short slot, which limits the lines and channels that it can use. */
  readonly slot?: ShortSlot | undefined;
  /**
   * Values that stay as they are, unchecked: the k-th of a kind stands in for the k-th descriptor
   * of that kind. They are among the reservations, and lead the assignment's settings.
   */
  readonly kept: readonly Setting[];
}

export interface AssignmentRequest {
  /** The device that wants resources now. */
  readonly target: Candidate;
  /** It and every device that may ask later, in bus order. */
  readonly waiting: readonly Candidate[];
  /** Everything that is held, claimed or reserved. */
  readonly reservations: readonly Reservation[];
}

export interface Refusal {
  readonly reason: string;
  /** The names of waiting devices for whose sake the target goes without. */
  readonly rivals: readonly string[];
}

/** A way to choose resources. */
export interface Assigner {
  /** Whether to ask it again when the hardware finds a chosen range in use. Otherwise that warns. */
  readonly avoidsDiscoveredConflicts: boolean;
  assign(request: AssignmentRequest): Assignment | Refusal;
}
