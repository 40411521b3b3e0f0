import type { SettingValues } from "@plugbus/machine-description";
import {
  type Descriptor,
  descriptorsOfSet,
  type DeviceOptions,
  type IoDescriptor,
  irqLine,
  IsaPnpRegister,
  IsaPnpValue,
  type MemoryDescriptor,
} from "@plugbus/pnp-format";
import type { Placement } from "../socket.js";

/** In a memory descriptor: the card decodes up to an upper limit, and not by a length. */
const HIGH_ADDRESS_FLAG = 0x04;

/** Gives the registers of a logical device, indexed by their numbers, the values of power-on. */
export function clearRegisters(registers: Uint8Array): void {
  registers.fill(0);
  for (const irq of IsaPnpRegister.irq) registers[irq + 1] = IsaPnpValue.irqHigh;
  for (const dma of IsaPnpRegister.dma) registers[dma] = IsaPnpValue.noDma;
}

/** Each way in which a device can be set up, as its descriptors in register order. */
export function layoutsOf(options: DeviceOptions): Descriptor[][] {
  if (options.priorities.length === 0) return [descriptorsOfSet(options, null)];
  return options.priorities.map((_, set) => descriptorsOfSet(options, set));
}

/** Registers hold the high byte first. */
function readField(registers: Uint8Array, at: number, length: number): number {
  return registers.subarray(at, at + length).reduce((value, byte) => value * 256 + byte, 0);
}

function writeField(registers: Uint8Array, at: number, length: number, value: number): void {
  for (let index = 0; index < length; index++) {
    registers[at + index] = Math.floor(value / 256 ** (length - 1 - index)) & 0xff;
  }
}

/** A memory block is a base, a control byte and a limit. The 24-bit ones count in 256 bytes. */
function memoryBlock(
  index: number,
  addressBits: 24 | 32,
): { at: number; length: number; unit: number } | undefined {
  const at = (addressBits === 24 ? IsaPnpRegister.memory24 : IsaPnpRegister.memory32)[index];
  if (at === undefined) return undefined;
  return addressBits === 24 ? { at, length: 2, unit: 256 } : { at, length: 4, unit: 1 };
}

function portsOf(layout: readonly Descriptor[]): IoDescriptor[] {
  return layout.filter((descriptor) => descriptor.kind === "io");
}

function memoryOf(layouts: readonly Descriptor[][], index: number): MemoryDescriptor[] {
  return layouts.flatMap((layout) => layout.filter((each) => each.kind === "mem")[index] ?? []);
}

function offers(descriptor: IoDescriptor | MemoryDescriptor | undefined, base: number): boolean {
  return descriptor !== undefined && base >= descriptor.min && base <= descriptor.max;
}

/**
 * A block that decodes up to an upper limit has that mode wired in. Any other block takes either
 * mode, because pnpdump chooses the upper limit for every card.
 */
export function fixMemoryModes(registers: Uint8Array, layouts: readonly Descriptor[][]): void {
  for (const index of IsaPnpRegister.memory24.keys()) {
    const [first] = memoryOf(layouts, index);
    const block = first && memoryBlock(index, first.addressBits);
    if (!block || !(first.flags & HIGH_ADDRESS_FLAG)) continue;
    const control = block.at + block.length;
    registers[control] = (registers[control] ?? 0) | IsaPnpValue.memoryUpperLimit;
  }
}

/** Programs the registers as a BIOS would, and sets the activate bit. */
export function writeSettings(
  registers: Uint8Array,
  layouts: readonly Descriptor[][],
  { io, mem, irq, dma }: SettingValues,
): void {
  const store = (places: readonly number[], length: number, values: SettingValues["io"]): void => {
    for (const [index, at] of places.entries()) {
      const value = values[index] ?? null;
      if (value !== null) writeField(registers, at, length, value);
    }
  };
  store(IsaPnpRegister.io, 2, io);
  store(
    IsaPnpRegister.irq,
    1,
    irq.map((line) => (line === null ? null : irqLine(line))),
  );
  store(IsaPnpRegister.dma, 1, dma);
  for (const [index, base] of mem.entries()) {
    const block = memoryBlock(index, memoryOf(layouts, index)[0]?.addressBits ?? 24);
    if (block && base !== null) writeField(registers, block.at, block.length, base / block.unit);
  }
  registers[IsaPnpRegister.activate] = 1;
}

/**
 * Where the registers put the device. They hold only bases: how many ports follow, and how many
 * address lines count, is built into the card, and the resource data is the best witness of that.
 */
export function placementOf(
  registers: Uint8Array,
  layouts: readonly Descriptor[][],
  chipWindows: readonly number[],
): Placement {
  const single = (kind: "irq" | "dma", start: number, none: number): Placement =>
    start === none ? [] : [{ kind, start, size: 1 }];
  return [
    ...placePorts(registers, layouts, chipWindows),
    ...placeMemory(registers, layouts),
    ...IsaPnpRegister.irq.flatMap((at) =>
      single("irq", (registers[at] ?? 0) & 0x0f, IsaPnpValue.noIrq),
    ),
    ...IsaPnpRegister.dma.flatMap((at) =>
      single("dma", (registers[at] ?? 0) & 0x07, IsaPnpValue.noDma),
    ),
  ];
}

function placePorts(
  registers: Uint8Array,
  layouts: readonly Descriptor[][],
  chipWindows: readonly number[],
): Placement {
  const bases = IsaPnpRegister.io.map((at) => readField(registers, at, 2));
  const portLists = layouts.map(portsOf);
  const chosen = portLists.find((ports) =>
    bases.every((base, index) => base === 0 || offers(ports[index], base)),
  );
  const usedCount = bases.findLastIndex((base) => base !== 0) + 1;
  return bases.slice(0, usedCount).map((start, index) => {
    const candidates = portLists.flatMap((ports) => ports[index] ?? []);
    const descriptor =
      chosen?.[index] ??
      candidates.find((each) => offers(each, start)) ??
      candidates.find(({ size }) => size > 0);
    const size = start === 0 ? 0 : (descriptor?.size ?? chipWindows[index] ?? 0);
    return { kind: "io", start, size, decode: descriptor?.decode ?? 16 };
  });
}

function placeMemory(registers: Uint8Array, layouts: readonly Descriptor[][]): Placement {
  return IsaPnpRegister.memory24.flatMap((_, index): Placement => {
    const candidates = memoryOf(layouts, index);
    const [first] = candidates;
    const block = first && memoryBlock(index, first.addressBits);
    if (!first || !block) return [];
    const { at, length, unit } = block;
    const start = readField(registers, at, length) * unit;
    const limit = readField(registers, at + length + 1, length) * unit;
    const hasLimit = (registers[at + length] ?? 0) & IsaPnpValue.memoryUpperLimit && limit > start;
    const { size } = candidates.find((each) => each.size > 0 && offers(each, start)) ?? first;
    return [{ kind: "mem", start, size: start === 0 ? 0 : hasLimit ? limit - start : size }];
  });
}
