import type { IsaPnpWire } from "@plugbus/isapnp-protocol";
import { hex, hexBytes, hexDigits, IsaPnpRegister, IsaPnpValue } from "@plugbus/pnp-format";
import { LIMITS } from "../limits.js";
import { formatIdentifier } from "../text/identity.js";
import { vendorLine } from "./card-facts.js";
import type { FoundCard } from "./scan.js";

const MEMORY_32_BIT = 0x04;

/** The lines of --dumpregs for one card. */
export function dumpRegisters(wire: IsaPnpWire, card: FoundCard): string[] {
  wire.wake(card.csn);
  const lines = [
    `# Configuration registers for card ${card.csn}: (serial identifier ${formatIdentifier(card.identifier)})`,
    vendorLine(card),
    "#",
    `# Card Select Number register [0x06]: ${wire.read(IsaPnpRegister.cardSelectNumber)}`,
    "#",
    `# Vendor defined card level registers 0x20..2f: ${bytesAt(wire, 0x20, 16)}`,
  ];
  for (let logical = 0; logical < LIMITS.devices; logical++) {
    wire.selectDevice(logical);
    if (wire.readData() !== logical) break;
    lines.push(
      "#",
      ...[`Logical device ${logical}`, ...deviceRegisters(wire)].map((line) => `# ${line}`),
    );
  }
  return [...lines, ""];
}

function bytesAt(wire: IsaPnpWire, first: number, length: number): string {
  return hexBytes(Array.from({ length }, (_, offset) => wire.read(first + offset)));
}

function span(first: number, length: number): string {
  return `${hexDigits(first)}..${hexDigits(first + length - 1)}`;
}

function deviceRegisters(wire: IsaPnpWire): string[] {
  return [
    `Activate       register [0x30]: ${wire.read(IsaPnpRegister.activate) ? "* Activated *" : "Inactive"}`,
    `IO range check register [0x31]: ${rangeCheckState(wire.read(IsaPnpRegister.ioRangeCheck))}`,
    `Logical device Control reserved reg 0x32..37: ${bytesAt(wire, 0x32, 6)}`,
    `Logical device Control Vendor defnd 0x38..40: ${bytesAt(wire, 0x38, 8)}`,
    ...IsaPnpRegister.memory24.map((first, index) => memoryLine(wire, 24, first, index)),
    ...IsaPnpRegister.memory32.map((first, index) => memoryLine(wire, 32, first, index)),
    ...IsaPnpRegister.io.map(
      (first, index) =>
        `IO descriptor ${index} at ${span(first, 2)}: Base address ${hex(wire.readNumber(first, 2), 4)}`,
    ),
    ...IsaPnpRegister.irq.map((first, index) => interruptLine(wire, first, index)),
    ...IsaPnpRegister.dma.map(
      (register, index) =>
        `DMA descriptor ${index} at ${hexDigits(register)}: DMA channel ${wire.read(register)}`,
    ),
  ];
}

function rangeCheckState(value: number): string {
  if (!(value & IsaPnpValue.rangeCheckEnable)) return "Inactive";
  return `IO range check active, reads return ${value & IsaPnpValue.rangeCheckReads55 ? "55" : "aa"}`;
}

/** A block holds a base, a control byte and a limit. The 24-bit kind leaves out the low bytes. */
function memoryLine(wire: IsaPnpWire, bits: 24 | 32, first: number, index: number): string {
  const [length, unit] = bits === 24 ? [2, 0x100] : [4, 1];
  const address = (at: number): string => hex(wire.readNumber(at, length) * unit, bits / 4);
  const control = wire.read(first + length);
  const narrow = control & IsaPnpValue.memory16Bit ? 16 : 8;
  const width = bits === 32 && control & MEMORY_32_BIT ? 32 : narrow;
  const limit = `${control & IsaPnpValue.memoryUpperLimit ? "...." : "size"} ${address(first + length + 1)}`;
  const block = `${bits} bit Memory descriptor ${index} at ${span(first, 2 * length + 1)}`;
  return `${block}: Base address ${address(first)} ${limit}, ${width} bit`;
}

function interruptLine(wire: IsaPnpWire, first: number, index: number): string {
  const [line, type] = [wire.read(first), wire.read(first + 1)];
  const level = type & IsaPnpValue.irqHigh ? "high" : "low";
  const trigger = type & IsaPnpValue.irqLevel ? "level" : "edge";
  return `Interrupt descriptor ${index} at ${span(first, 2)}: Interrupt level ${line}, active ${level}, ${trigger} triggered`;
}
