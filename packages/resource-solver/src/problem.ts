import type { Descriptor, DeviceOptions, Resource } from "@plugbus/pnp-format";

/** A resource, with the facts that decide what it conflicts with. */
export interface Claim extends Resource {
  /** With 10, ports below 0x400 also answer every 0x400 ports. The default is 16. */
  readonly decode?: 10 | 16 | undefined;
  /** Only a range that really contains it conflicts, as with the ISA PnP read port. */
  readonly ignoresAliases?: boolean | undefined;
  /** The IRQ may be shared with other claims that are also shareable. */
  readonly shareable?: boolean | undefined;
}

/** Something that is taken already. IRQ 2 here is the cascade, and leaves 9 free. */
export interface Reservation extends Claim {
  /** What explanations call its owner. */
  readonly holder: string;
}

/**
 * Values that a device must get. The k-th value of a kind is for the k-th descriptor of that
 * kind, and null leaves one open. A set that does not offer them all is not used.
 */
export interface Pin {
  readonly set?: number | undefined;
  readonly io?: readonly (number | null)[] | undefined;
  readonly mem?: readonly (number | null)[] | undefined;
  readonly irq?: readonly (number | null)[] | undefined;
  readonly dma?: readonly (number | null)[] | undefined;
}

/** The 8-bit connector alone, in an AT or in an XT. */
export type ShortSlot = "8-bit" | "xt";

export interface DeviceRequest {
  /** What explanations call it. */
  readonly name: string;
  readonly options: DeviceOptions;
  /** A pinned device is also required. */
  readonly pin?: Pin | undefined;
  /** Configuring it outweighs configuring any number of devices that are not required. */
  readonly required?: boolean | undefined;
  /** It gets nothing, and needs no explanation. */
  readonly skip?: boolean | undefined;
  /** The values that it has now. It gives them up only so that more devices can work. */
  readonly present?: Pin | undefined;
  /** It gets only the lines, channels and addresses that this slot carries. */
  readonly slot?: ShortSlot | undefined;
  /**
   * For each set, how many parts of the card it switches off. The solver prefers any number of
   * moves to switching off one more part.
   */
  readonly partsOff?: readonly number[] | undefined;
  /** For `breakTies`: values to take where nothing else decides, such as the factory's. */
  readonly preferred?: readonly Pin[] | undefined;
}

export interface Problem {
  /** Ties go to the earlier device. */
  readonly devices: readonly DeviceRequest[];
  readonly reservations: readonly Reservation[];
}

export interface SolveOptions {
  /** The most work to do, in steps of a few nanoseconds. The default is `DEFAULT_BUDGET`. */
  readonly budget?: number | undefined;
}

/** The settings of one device. */
export interface Assignment {
  /** The dependent set, or null for a device that has none. */
  readonly set: number | null;
  /** The descriptors that apply, in register order. */
  readonly descriptors: readonly Descriptor[];
  /** One per descriptor: null if it needs nothing, or is an optional IRQ that got no line. */
  readonly values: readonly (Resource | null)[];
  /** The values without the nulls. */
  readonly resources: readonly Resource[];
}

export interface Solution {
  /** One per device: null if it is skipped or left out. */
  readonly assignments: readonly (Assignment | null)[];
  /** It is proved that no plan is better. False only if the budget ran out. */
  readonly optimal: boolean;
  /** How much of the budget was used. */
  readonly work: number;
}
