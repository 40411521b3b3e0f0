import { irqLine, xtIrqLine } from "@plugbus/pnp-format";
import type { DmaDescriptor, IrqDescriptor, ResourceKind } from "@plugbus/pnp-format";
import { DMA_PREFERENCE, IRQ_PREFERENCE } from "../rules/board.js";
import type { Span } from "../rules/overlap.js";

/** Linux takes a line above 15 first, so the ISA lines get positions after all of those. */
const FIRST_ISA_POSITION = 0x10000;
const ISA_POSITIONS = 16;

/**
 * The search always takes the lowest position that is free. An address is its own position, and
 * IRQs and DMA channels are numbered in Linux's order, so one search serves all four kinds.
 */
export function positionOf(kind: ResourceKind, value: number): number {
  if (kind === "io" || kind === "mem") return value;
  const rank = (kind === "irq" ? IRQ_PREFERENCE : DMA_PREFERENCE).indexOf(value);
  if (rank >= 0) return FIRST_ISA_POSITION + rank;
  return value < FIRST_ISA_POSITION ? value : value + ISA_POSITIONS;
}

export function valueAt(kind: ResourceKind, position: number): number {
  if (kind === "io" || kind === "mem" || position < FIRST_ISA_POSITION) return position;
  const order = kind === "irq" ? IRQ_PREFERENCE : DMA_PREFERENCE;
  return order[position - FIRST_ISA_POSITION] ?? position - ISA_POSITIONS;
}

/** The positions of a mask that the reservations leave free, in rising order. */
export function freePositions(
  descriptor: IrqDescriptor | DmaDescriptor,
  reserved: readonly Span[],
): number[] {
  const { kind } = descriptor;
  const values = kind === "irq" ? descriptor.lines : descriptor.channels;
  const shareable = kind === "irq" && descriptor.shareable === true;
  const lineOf = kind === "irq" && descriptor.uncascaded ? xtIrqLine : irqLine;
  // The ISA positions are a bit set. Only firmware offers any others.
  let bits = 0;
  let others: Set<number> | undefined;
  for (let at = 0; at < values.length; at++) {
    const value = values[at] as number;
    const position = positionOf(kind, kind === "irq" ? lineOf(value) : value);
    const bit = bitOf(position);
    if (bit === 0) (others ??= new Set()).add(position);
    bits |= bit;
  }
  for (let at = 0; at < reserved.length; at++) {
    const span = reserved[at] as Span;
    if (shareable && span.shareable) continue;
    bits &= ~bitOf(span.start);
    others?.delete(span.start);
  }
  const positions: number[] = [];
  for (; bits !== 0; bits &= bits - 1) {
    positions.push(FIRST_ISA_POSITION + 31 - Math.clz32(bits & -bits));
  }
  return others ? [...positions, ...others].sort((a, b) => a - b) : positions;
}

function bitOf(position: number): number {
  const rank = position - FIRST_ISA_POSITION;
  return rank >= 0 && rank < ISA_POSITIONS ? 1 << rank : 0;
}
