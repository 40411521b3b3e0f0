import { KernelError } from "@plugbus/driver-core";
import type { Setting } from "@plugbus/pnp-core";
import {
  descriptorsOfSet,
  hex,
  IsaPnpRegister,
  IsaPnpValue,
  type Descriptor,
  type DeviceOptions,
  type ResourceKind,
} from "@plugbus/pnp-format";
import type { IsaPnpWire } from "../wire/wire.js";

/** The register values for high edge, low edge, high level and low level. */
const TRIGGER_TYPES = [
  IsaPnpValue.irqHigh,
  0,
  IsaPnpValue.irqHigh | IsaPnpValue.irqLevel,
  IsaPnpValue.irqLevel,
];
/** Memory control bits for a tag's width field: 8-bit, 16-bit, both, 32-bit. */
const WIDTH_CONTROL = [0x00, 0x02, 0x02, 0x06];

/** How a kind of resource is stored. */
interface Format {
  readonly kind: ResourceKind;
  /** The first register of each slot. */
  readonly registers: readonly number[];
  /** How many registers the value fills, and what it counts in. */
  readonly length: number;
  readonly unit: number;
  readonly highest: number;
  /** The value that means "none". */
  readonly off: number;
}

/** The registers that hold one resource. */
interface Slot {
  readonly format: Format;
  readonly register: number;
  /** Whether any dependent set has a descriptor for it. */
  readonly declared: boolean;
}

const { io, memory24, memory32, irq, dma } = IsaPnpRegister;
const { noIrq, noDma } = IsaPnpValue;

/** In the order in which Linux lists them. */
const FORMATS: readonly Format[] = [
  { kind: "io", registers: io, length: 2, unit: 1, highest: 0xffff, off: 0 },
  { kind: "mem", registers: memory24, length: 2, unit: 0x100, highest: 0xff_ff00, off: 0 },
  { kind: "irq", registers: irq, length: 1, unit: 1, highest: 15, off: noIrq },
  { kind: "dma", registers: dma, length: 1, unit: 1, highest: 7, off: noDma },
];
const MEMORY_32: Format = {
  kind: "mem",
  registers: memory32,
  length: 4,
  unit: 1,
  highest: 0xffff_ffff,
  off: 0,
};

/** All the slots of a logical device. Its descriptors say which kind of memory registers it has. */
export function slotsOf(options: DeviceOptions): Slot[] {
  const declared: Record<ResourceKind, Descriptor[]> = { io: [], mem: [], irq: [], dma: [] };
  for (const set of [null, ...options.priorities.keys()]) {
    const counts = { io: 0, mem: 0, irq: 0, dma: 0 };
    for (const descriptor of descriptorsOfSet(options, set)) {
      declared[descriptor.kind][counts[descriptor.kind]++] ??= descriptor;
    }
  }
  const slots: Slot[] = [];
  for (const usual of FORMATS) {
    for (const index of usual.registers.keys()) {
      const descriptor = declared[usual.kind][index];
      const format =
        descriptor?.kind === "mem" && descriptor.addressBits === 32 ? MEMORY_32 : usual;
      slots.push({ format, register: format.registers[index] ?? 0, declared: Boolean(descriptor) });
    }
  }
  return slots;
}

/** Reads every slot of the selected device. Registers hold no lengths, so each range has size 1. */
export function readSettings(
  wire: IsaPnpWire,
  slots: readonly Slot[],
  irqLine: (irq: number) => number,
): Setting[] {
  return slots.map(({ register, format: { kind, length, unit, off } }) => {
    const value = wire.readNumber(register, length) * unit;
    const start = kind === "irq" ? irqLine(value & 0x0f) : kind === "dma" ? value & 0x07 : value;
    return { kind, start, size: start === off ? 0 : 1 };
  });
}

/**
 * Writes settings to the selected device, or nothing if one of them fits no register. Slots that
 * only other sets use are switched off, so that nothing is left of an earlier choice.
 */
export function writeSettings(
  wire: IsaPnpWire,
  slots: readonly Slot[],
  settings: readonly Setting[],
  descriptors: readonly (Descriptor | undefined)[],
): void {
  const free = [...slots];
  const writes = settings.flatMap((setting, position) => {
    const at = free.findIndex(({ format }) => format.kind === setting.kind);
    const [slot] = at < 0 ? [] : free.splice(at, 1);
    checkFit(setting, slot?.format);
    return slot ? { slot, setting, descriptor: descriptors[position] } : [];
  });
  for (const slot of free) if (slot.declared) switchOff(wire, slot);
  for (const { slot, setting, descriptor } of writes) {
    if (setting.size === 0) switchOff(wire, slot);
    else writeSlot(wire, slot, setting, descriptor);
  }
}

function checkFit({ kind, start, size }: Setting, format: Format | undefined): void {
  if (size === 0 || (format && start <= format.highest && start % format.unit === 0)) return;
  const value = kind === "irq" || kind === "dma" ? start : hex(start);
  throw new KernelError("EINVAL", `the card has no register that can hold ${kind} ${value}`);
}

function switchOff(wire: IsaPnpWire, { register, format: { length, off } }: Slot): void {
  wire.writeNumber(register, length, off);
}

function writeSlot(
  wire: IsaPnpWire,
  slot: Slot,
  setting: Setting,
  descriptor: Descriptor | undefined,
): void {
  wire.writeNumber(slot.register, slot.format.length, setting.start / slot.format.unit);
  if (descriptor?.kind === "mem") writeMemoryExtent(wire, slot, setting, descriptor.flags);
  if (descriptor?.kind === "irq") {
    const type = TRIGGER_TYPES.find((_, bit) => descriptor.flags & (1 << bit));
    wire.write(slot.register + 1, type ?? IsaPnpValue.irqHigh);
  }
}

/** A read-only control bit says whether the card wants the end address or a mask of the length. */
function writeMemoryExtent(
  wire: IsaPnpWire,
  { register, format: { length, unit } }: Slot,
  { start, size }: Setting,
  tagFlags: number,
): void {
  const control = register + length;
  const upperLimit = wire.read(control) & IsaPnpValue.memoryUpperLimit;
  const width =
    (WIDTH_CONTROL[(tagFlags >> 3) & 3] ?? 0) & (unit === 1 ? 0xff : IsaPnpValue.memory16Bit);
  wire.write(control, upperLimit | width);
  const units = Math.ceil(size / unit);
  wire.writeNumber(control + 1, length, upperLimit ? start / unit + units : -units);
}
