export type ResourceKind = "io" | "mem" | "irq" | "dma";

/** Something a device holds. The size of an IRQ or DMA channel is 1. */
export interface Resource {
  readonly kind: ResourceKind;
  readonly start: number;
  readonly size: number;
}

/** A port range that may start at `min + k * align` up to `max`; alignment 0 allows only `min`. */
export interface IoDescriptor {
  readonly kind: "io";
  readonly min: number;
  readonly max: number;
  readonly align: number;
  readonly size: number;
  /** How many address lines the device looks at. With 10 it also answers every 0x400 ports. */
  readonly decode: 10 | 16;
}

/** A memory range. All numbers are in bytes, whichever tag they came from. */
export interface MemoryDescriptor {
  readonly kind: "mem";
  readonly min: number;
  readonly max: number;
  readonly align: number;
  readonly size: number;
  /** The information byte of the tag. */
  readonly flags: number;
  /** Which set of configuration registers takes the address. */
  readonly addressBits: 24 | 32;
}

export interface IrqDescriptor {
  readonly kind: "irq";
  /** As the device lists them, in rising order: 2 is not yet turned into 9. */
  readonly lines: readonly number[];
  /** Bits 0-3: high edge, low edge, high level, low level. */
  readonly flags: number;
  /** The device works without it. */
  readonly optional?: boolean;
  /** Firmware says that other devices which say the same may use the line too. */
  readonly shareable?: boolean;
}

export interface DmaDescriptor {
  readonly kind: "dma";
  readonly channels: readonly number[];
  /** The information byte of the tag. */
  readonly flags: number;
}

/** One need of a device. An empty list or a size of 0 needs nothing, but still takes a register. */
export type Descriptor = IoDescriptor | MemoryDescriptor | IrqDescriptor | DmaDescriptor;

export interface OptionEntry {
  readonly descriptor: Descriptor;
  /** The dependent set that it belongs to, or null if it applies whichever set is chosen. */
  readonly set: number | null;
}

/** All the settings that a device offers. */
export interface DeviceOptions {
  /** In the order of the tags: the k-th entry of a kind that applies fills the k-th register. */
  readonly entries: readonly OptionEntry[];
  /** One per dependent set: 0 preferred, 1 acceptable, 2 functional, anything else invalid. */
  readonly priorities: readonly number[];
}

/** The descriptors that apply when a dependent set is chosen, in register order. */
export function descriptorsOfSet(options: DeviceOptions, set: number | null): Descriptor[] {
  return options.entries
    .filter((entry) => entry.set === null || entry.set === set)
    .map((entry) => entry.descriptor);
}

/**
 * The distance between the starts that a range allows; 0 if it allows only `min`. This is its
 * alignment, except that 24-bit memory writes 64 KiB as 0 (which Linux takes as "only `min`").
 */
export function stepOf(descriptor: IoDescriptor | MemoryDescriptor): number {
  const zeroIs64K = descriptor.kind === "mem" && descriptor.addressBits === 24;
  return descriptor.align === 0 && zeroIs64K ? 0x10000 : descriptor.align;
}
