import { stepOf, type Descriptor, type ResourceKind } from "@plugbus/pnp-format";
import type { Budget } from "../budget.js";
import { DMA_PREFERENCE, IRQ_PREFERENCE, irqLine } from "../rules/board.js";
import { lastStart } from "../rules/descriptors.js";
import { clearOf, type Footprint, type Span } from "../rules/overlap.js";

/** Stands for a start when there is none. */
export const NOWHERE = -1;

/** Linux takes a line above 15 first, so the ISA lines get positions after all of those. */
const FIRST_ISA_POSITION = 0x10000;

/**
 * The search always takes the lowest position that is free. An address is its own position, and
 * IRQs and DMA channels are numbered in Linux's order, so one search serves all four kinds.
 */
export function positionOf(kind: ResourceKind, value: number): number {
  if (kind === "io" || kind === "mem") return value;
  const rank = (kind === "irq" ? IRQ_PREFERENCE : DMA_PREFERENCE).indexOf(value);
  if (rank >= 0) return FIRST_ISA_POSITION + rank;
  return value < FIRST_ISA_POSITION ? value : value + IRQ_PREFERENCE.length;
}

export function valueAt(kind: ResourceKind, position: number): number {
  if (kind === "io" || kind === "mem" || position < FIRST_ISA_POSITION) return position;
  const order = kind === "irq" ? IRQ_PREFERENCE : DMA_PREFERENCE;
  return order[position - FIRST_ISA_POSITION] ?? position - IRQ_PREFERENCE.length;
}

/** One descriptor of one device. Its starts are computed, never listed: there may be 2^32. */
export class Need implements Footprint {
  readonly descriptor: Descriptor;
  readonly kind: ResourceKind;
  readonly device: number;
  /** Its place among the descriptors of its set. */
  readonly index: number;
  readonly size: number = 1;
  readonly tenBit: boolean = false;
  readonly shareable: boolean = false;
  readonly optional: boolean = false;
  /** The lowest start that is not reserved, or NOWHERE. */
  readonly first: number;
  /** No start lies above this. */
  readonly last: number;
  private readonly align: number = 1;
  /** For an IRQ or DMA channel: the positions that are not reserved, in rising order. */
  private readonly listed: readonly number[] | null = null;
  private readonly reserved: readonly Span[];

  constructor(
    descriptor: Descriptor,
    device: number,
    index: number,
    reserved: readonly Span[],
    budget: Budget,
  ) {
    this.descriptor = descriptor;
    this.kind = descriptor.kind;
    this.device = device;
    this.index = index;
    this.reserved = reserved;
    if (descriptor.kind === "io" || descriptor.kind === "mem") {
      this.size = descriptor.size;
      this.tenBit = descriptor.kind === "io" && descriptor.decode === 10;
      this.align = Math.max(stepOf(descriptor), 1);
      this.first = descriptor.min;
      this.last = lastStart(descriptor);
      this.first = this.startFrom(descriptor.min, budget);
      return;
    }
    if (descriptor.kind === "irq") {
      this.shareable = descriptor.shareable === true;
      this.optional = descriptor.optional === true;
    }
    const values = descriptor.kind === "irq" ? descriptor.lines : descriptor.channels;
    budget.spend(values.length * (values.length + reserved.length));
    this.listed = this.freePositions(values);
    this.first = this.listed[0] ?? NOWHERE;
    this.last = this.listed.at(-1) ?? NOWHERE;
  }

  /** The lowest start from `from` on that is offered and not reserved. */
  startFrom(from: number, budget: Budget): number {
    const start = this.offeredFrom(from);
    if (this.listed) return start;
    return this.skip(start, this.reserved, budget);
  }

  /** The lowest start that is clear of the reservations and of these spans. */
  firstClearOf(spans: readonly Span[], budget: Budget, from: number = this.first): number {
    let start = from;
    for (;;) {
      const clear = this.skip(start, spans, budget);
      if (clear === start || clear === NOWHERE) return clear;
      start = this.startFrom(clear, budget);
      if (start === clear) return clear;
    }
  }

  /** Equal for needs that have the same starts and conflict with the same things. */
  shape(): string {
    const starts = this.listed ?? [this.first, this.last, this.align];
    return [this.kind, this.size, this.tenBit, this.shareable, ...starts].join();
  }

  private offeredFrom(from: number): number {
    if (from > this.last) return NOWHERE;
    if (from <= this.first) return this.first > this.last ? NOWHERE : this.first;
    if (this.listed) {
      for (const position of this.listed) if (position >= from) return position;
    }
    const start = this.first + Math.ceil((from - this.first) / this.align) * this.align;
    return start <= this.last ? start : NOWHERE;
  }

  private skip(from: number, spans: readonly Span[], budget: Budget): number {
    let start = from;
    let before = NOWHERE;
    while (start !== before) {
      before = start;
      budget.spend(spans.length + 1);
      for (const span of spans) {
        const clear = clearOf(this, start, span);
        if (clear === start) continue;
        start = this.offeredFrom(clear);
        if (start === NOWHERE) return NOWHERE;
      }
    }
    return start;
  }

  private freePositions(values: readonly number[]): number[] {
    const positions: number[] = [];
    for (const value of values) {
      const position = positionOf(this.kind, this.kind === "irq" ? irqLine(value) : value);
      if (this.isReserved(position) || positions.includes(position)) continue;
      // The lists are so short that inserting in order is quicker than sorting.
      let index = positions.length;
      for (; index > 0 && (positions[index - 1] ?? 0) > position; index--) {
        positions[index] = positions[index - 1] ?? 0;
      }
      positions[index] = position;
    }
    return positions;
  }

  private isReserved(position: number): boolean {
    for (const span of this.reserved) {
      if (span.start === position && clearOf(this, position, span) !== position) return true;
    }
    return false;
  }
}
