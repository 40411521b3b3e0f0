export type ResourceKind = "io" | "mem" | "irq" | "dma";

/** Something a device holds. The size of an IRQ or DMA channel is 1. */
export interface Resource {
  readonly kind: ResourceKind;
  readonly start: number;
  readonly size: number;
}

/** Enough of a resource to compare it. A PnP setting, which may be a bus number, is one too. */
interface Extent extends Omit<Resource, "kind"> {
  readonly kind: string;
}

/** Whether two resources have an address, line or channel in common. Aliases do not count. */
export function overlaps(a: Extent, b: Extent): boolean {
  return a.kind === b.kind && a.start < b.start + b.size && b.start < a.start + a.size;
}

export function contains(outer: Extent, inner: Extent): boolean {
  const endsInside = inner.start + inner.size <= outer.start + outer.size;
  return outer.kind === inner.kind && outer.start <= inner.start && endsInside;
}

export function isSameResource(a: Extent, b: Extent): boolean {
  return a.kind === b.kind && a.start === b.start && a.size === b.size;
}

/** The resource alone, without the other members of a claim or a reservation. */
export function plainResource({ kind, start, size }: Resource): Resource {
  return { kind, start, size };
}

/** The line behind a card's IRQ number: the AT wires the slot's IRQ 2 pin to line 9. */
export function irqLine(irq: number): number {
  return irq === 2 ? 9 : irq;
}

/** The same in an XT, which has no cascade to a second controller and wires that pin to line 2. */
export function xtIrqLine(irq: number): number {
  return irq === 9 ? 2 : irq;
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
  /** Set by a quirk that adds starts: the distance between those that work, in place of `align`. */
  readonly step?: number;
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
  /** The device is in an XT, so a 2 among its lines is line 2. */
  readonly uncascaded?: boolean;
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
  if (descriptor.kind === "io") return descriptor.step ?? descriptor.align;
  return descriptor.align === 0 && descriptor.addressBits === 24 ? 0x10000 : descriptor.align;
}
