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
import { irqLine } from "@plugbus/resource-solver";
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

/** The registers that hold one resource. */
interface Slot {
  readonly kind: ResourceKind;
  readonly register: number;
  /** How many registers the value fills, and what it counts in. */
  readonly length: number;
  readonly unit: number;
  readonly highest: number;
  /** The value that means "none". */
  readonly off: number;
  /** Whether any dependent set has a descriptor for it. */
  readonly declared: boolean;
}

/** All the slots of a logical device, in the order in which Linux lists them. */
export function slotsOf(options: DeviceOptions): Slot[] {
  const layouts = [null, ...options.priorities.keys()].map((set) => descriptorsOfSet(options, set));
  const descriptorAt = (kind: ResourceKind, index: number): Descriptor | undefined =>
    layouts.flatMap((layout) => layout.filter((each) => each.kind === kind)[index] ?? [])[0];
  const slots = (kind: ResourceKind, registers: readonly number[], highest: number, off = 0) =>
    registers.map((register, index): Slot => {
      const descriptor = descriptorAt(kind, index);
      const slot = { kind, register, unit: 1, highest, off, declared: descriptor !== undefined };
      if (kind !== "mem") return { ...slot, length: kind === "io" ? 2 : 1 };
      const wide = IsaPnpRegister.memory32[index];
      return descriptor?.kind === "mem" && descriptor.addressBits === 32 && wide !== undefined
        ? { ...slot, register: wide, length: 4, highest: 0xffff_ffff }
        : { ...slot, length: 2, unit: 0x100 };
    });
  return [
    ...slots("io", IsaPnpRegister.io, 0xffff),
    ...slots("mem", IsaPnpRegister.memory24, 0xff_ff00),
    ...slots("irq", IsaPnpRegister.irq, 15, IsaPnpValue.noIrq),
    ...slots("dma", IsaPnpRegister.dma, 7, IsaPnpValue.noDma),
  ];
}

/** Reads every slot of the selected device. Registers hold no lengths, so each range has size 1. */
export function readSettings(wire: IsaPnpWire, slots: readonly Slot[]): Setting[] {
  return slots.map(({ kind, register, length, unit, off }) => {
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
    const at = free.findIndex(({ kind }) => kind === setting.kind);
    const [slot] = at < 0 ? [] : free.splice(at, 1);
    checkFit(setting, slot);
    return slot ? { slot, setting, descriptor: descriptors[position] } : [];
  });
  for (const slot of free) if (slot.declared) switchOff(wire, slot);
  for (const { slot, setting, descriptor } of writes) {
    if (setting.size === 0) switchOff(wire, slot);
    else writeSlot(wire, slot, setting, descriptor);
  }
}

function checkFit({ kind, start, size }: Setting, slot: Slot | undefined): void {
  if (size === 0 || (slot && start <= slot.highest && start % slot.unit === 0)) return;
  const value = kind === "irq" || kind === "dma" ? start : hex(start);
  throw new KernelError("EINVAL", `the card has no register that can hold ${kind} ${value}`);
}

function switchOff(wire: IsaPnpWire, { register, length, off }: Slot): void {
  wire.writeNumber(register, length, off);
}

function writeSlot(
  wire: IsaPnpWire,
  slot: Slot,
  setting: Setting,
  descriptor: Descriptor | undefined,
): void {
  wire.writeNumber(slot.register, slot.length, setting.start / slot.unit);
  if (descriptor?.kind === "mem") writeMemoryExtent(wire, slot, setting, descriptor.flags);
  if (descriptor?.kind === "irq") {
    const type = TRIGGER_TYPES.find((_, bit) => descriptor.flags & (1 << bit));
    wire.write(slot.register + 1, type ?? IsaPnpValue.irqHigh);
  }
}

/** A read-only control bit says whether the card wants the end address or a mask of the length. */
function writeMemoryExtent(
  wire: IsaPnpWire,
  { register, length, unit }: Slot,
  { start, size }: Setting,
  tagFlags: number,
): void {
  const control = register + length;
  const upperLimit = wire.read(control) & IsaPnpValue.memoryUpperLimit;
  const width = (WIDTH_CONTROL[(tagFlags >> 3) & 3] ?? 0) & (unit === 1 ? 0x06 : 0x02);
  wire.write(control, upperLimit | width);
  const units = Math.ceil(size / unit);
  wire.writeNumber(control + 1, length, upperLimit ? start / unit + units : -units);
}
