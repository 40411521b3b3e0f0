import { hex, hexDigits, maskOf, stepOf } from "@plugbus/pnp-format";
import type { Descriptor, MemoryDescriptor, Tag } from "@plugbus/pnp-format";
import { irqLine } from "@plugbus/resource-solver";
import { MemoryFlag } from "../conf/statements.js";
import { triggersOf } from "../conf/triggers.js";
import { listed } from "../text/words.js";

/** A line about a resource. Details are indented twice as far as their heading. */
export interface Fact {
  readonly depth: 1 | 2;
  readonly text: string;
}

export interface FactStyle {
  /** Show IRQs and DMA channels as a mask instead of a list. */
  readonly masks: boolean;
  /** Which of its kind this is in its device. */
  readonly index: number;
}

const DmaFlag = { width: 0x03, master: 0x04, byte: 0x08, word: 0x10, speed: 0x60 } as const;
const DMA_WIDTHS = ["8 bit DMA only", "8 & 16 bit DMA", "16 bit DMA only"];
const DMA_SPEEDS = ["in compatible mode", "type A", "type B", "type F"];
const MEMORY_WIDTHS = ["8-bit only", "16-bit only", "8-bit and 16-bit", "32-bit only"];

const heading = (text: string): Fact => ({ depth: 1, text });
const detail = (text: string): Fact => ({ depth: 2, text });

/** The lines that an IRQ descriptor really offers, in rising order. */
export function linesOf(lines: readonly number[]): number[] {
  return [...new Set(lines.map(irqLine))].sort((a, b) => a - b);
}

/** What a resource tag says, in the original's words. `descriptor` is the one read from `tag`. */
export function resourceFacts(tag: Tag, descriptor: Descriptor, style: FactStyle): Fact[] {
  switch (tag.type) {
    case "irq":
      return irqFacts(tag.lines, tag.flags, style);
    case "dma":
      return dmaFacts(tag.channels, tag.flags, style);
    case "fixed-io":
      return [heading(`Fixed IO base address ${hex(tag.start, 4)}`), portCount(tag.size)];
    case "io":
      return [
        heading(`Logical device decodes ${tag.flags & 1 ? 16 : 10} bit IO address lines`),
        detail(`Minimum IO base address ${hex(tag.min, 4)}`),
        detail(`Maximum IO base address ${hex(tag.max, 4)}`),
        detail(`IO base alignment ${Math.max(tag.align, 1)} bytes`),
        ...(tag.align > 0
          ? []
          : [detail("*** Bad resource data: Base alignment 0 - changed to 1")]),
        portCount(tag.size),
      ];
    default:
      return descriptor.kind === "mem" ? memoryFacts(descriptor).map(heading) : [];
  }
}

function portCount(size: number): Fact {
  return detail(`Number of IO addresses required: ${size}`);
}

function choices(values: readonly number[], { masks }: FactStyle): string {
  return masks ? `mask ${hex(maskOf(values))}` : listed(values, "or");
}

function irqFacts(lines: readonly number[], flags: number | undefined, style: FactStyle): Fact[] {
  if (lines.length === 0) return [heading("*** ERROR *** No IRQ specified!")];
  const moved = "*** Bad resource data (Clarifications 4.6.2): IRQ 2 invalid, changing to 9";
  const suffix = flags === undefined ? " (by default)" : "";
  return [
    ...(lines.includes(2) ? [detail(moved)] : []),
    heading(`IRQ ${choices(linesOf(lines), style)}.`),
    ...triggersOf(flags ?? 1).map(({ words }) => detail(`${words} interrupt${suffix}`)),
  ];
}

function dmaFacts(channels: readonly number[], flags: number, style: FactStyle): Fact[] {
  const not = (flag: number): string => (flags & flag ? "" : " not");
  const width = DMA_WIDTHS[flags & DmaFlag.width];
  return [
    heading(
      channels.length === 0
        ? "*** ERROR *** No DMA channel specified!"
        : `${style.index === 0 ? "First" : "Next"} DMA channel ${choices(channels, style)}.`,
    ),
    ...(width === undefined ? [] : [detail(width)]),
    detail(`Logical device is${not(DmaFlag.master)} a bus master`),
    detail(`DMA may${not(DmaFlag.byte)} execute in count by byte mode`),
    detail(`DMA may${not(DmaFlag.word)} execute in count by word mode`),
    detail(`DMA channel speed ${DMA_SPEEDS[(flags & DmaFlag.speed) >> 5] ?? ""}`),
  ];
}

function memoryFacts(descriptor: MemoryDescriptor): string[] {
  const { flags, min, max, align, size, addressBits } = descriptor;
  const digits = addressBits / 4;
  return [
    ...(addressBits === 32 ? ["32-bit memory range"] : []),
    `Memory is ${flags & MemoryFlag.writable ? "writeable" : "non-writeable (ROM)"}`,
    `Memory is ${flags & MemoryFlag.cacheable ? "read cacheable, write-through" : "non-cacheable"}`,
    // The specification words this bit the other way round, but posted dumps all read like this.
    `Memory decode supports ${flags & MemoryFlag.highAddress ? "range length" : "high address"}`,
    `memory is ${MEMORY_WIDTHS[(flags & MemoryFlag.width) >> 3] ?? ""}`,
    ...(flags & MemoryFlag.shadowable ? ["memory is shadowable"] : []),
    ...(flags & MemoryFlag.expansionRom ? ["memory is an expansion ROM"] : []),
    `Minimum memory base address ${hex(min, digits)}`,
    `Maximum memory base address ${hex(max, digits)}`,
    addressBits === 24
      ? `Range base alignment mask 0xff${hexDigits(align, 4)} bytes`
      : `Range base alignment ${stepOf(descriptor)} bytes`,
    `Range length ${size} bytes`,
  ];
}
