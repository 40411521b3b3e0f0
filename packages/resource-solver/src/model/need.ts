import { stepOf, type Descriptor, type ResourceKind } from "@plugbus/pnp-format";
import type { Budget } from "../budget.js";
import { lastStart } from "../rules/descriptors.js";
import { ALIAS_PERIOD, clearOf, type Footprint, type Span } from "../rules/overlap.js";
import { freePositions } from "./positions.js";

/** Stands for a start when there is none. */
export const NOWHERE = -1;

/** One descriptor of one device. Its starts are computed, never listed: there may be 2^32. */
export class Need implements Footprint {
  readonly descriptor: Descriptor;
  readonly kind: ResourceKind;
  /** Its index among all the needs of its model. */
  readonly id: number;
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
  readonly listed: readonly number[] | null = null;
  private readonly reserved: readonly Span[];

  constructor(
    descriptor: Descriptor,
    id: number,
    device: number,
    index: number,
    reserved: readonly Span[],
    budget: Budget,
  ) {
    this.descriptor = descriptor;
    this.kind = descriptor.kind;
    this.id = id;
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
    budget.spend(10 * values.length + reserved.length);
    const listed = freePositions(descriptor, reserved);
    this.listed = listed;
    this.first = listed.length > 0 ? (listed[0] as number) : NOWHERE;
    this.last = listed.length > 0 ? (listed[listed.length - 1] as number) : NOWHERE;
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
      if (clear === start || clear === NOWHERE || this.listed) return clear;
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
    const { listed } = this;
    if (listed) {
      let at = 1;
      while ((listed[at] as number) < from) at++;
      return listed[at] as number;
    }
    const start = this.first + Math.ceil((from - this.first) / this.align) * this.align;
    return start <= this.last ? start : NOWHERE;
  }

  /**
   * Moves the start past each span that it conflicts with, until a full pass over the spans leaves
   * it unchanged.
   */
  private skip(from: number, spans: readonly Span[], budget: Budget): number {
    const { size, tenBit } = this;
    const count = spans.length;
    let start = from;
    budget.spend(count + 1);
    for (let at = 0, left = count; left > 0 && start !== NOWHERE; left--) {
      const span = spans[at] as Span;
      if (++at === count) at = 0;
      // Most spans are far away, which is quicker to see here than in a call.
      const end = start + size;
      const isApart = end <= span.start || span.end <= start;
      if (isApart && !(end > ALIAS_PERIOD ? span.aliased : tenBit && span.end > ALIAS_PERIOD))
        continue;
      const clear = clearOf(this, start, span);
      if (clear === start) continue;
      budget.spend(count - left + 5);
      start = this.offeredFrom(clear);
      left = count + 1;
    }
    return start;
  }
}
