import type { Resource, ResourceKind } from "@plugbus/pnp-format";

/** A resource that is taken. */
export interface LedgerEntry extends Resource {
  /** What the original program names after "see". */
  readonly source: string;
  /** The line of that file which took it. */
  readonly line?: number | undefined;
}

/** Ranges that do not overlap, kept in order so that a long file costs no more than it must. */
export class Ledger {
  readonly #held: Record<ResourceKind, LedgerEntry[]> = { io: [], mem: [], irq: [], dma: [] };

  holderOf({ kind, start, size }: Resource): LedgerEntry | undefined {
    const next = this.#held[kind][this.#firstEndingAfter(kind, start)];
    return next && next.start < start + size ? next : undefined;
  }

  /** Takes all of a range, or none of it and returns what is in the way. */
  take(holding: LedgerEntry): LedgerEntry | undefined {
    const { kind, start } = holding;
    const holder = this.holderOf(holding);
    if (!holder) this.#held[kind].splice(this.#firstEndingAfter(kind, start), 0, holding);
    return holder;
  }

  #firstEndingAfter(kind: ResourceKind, address: number): number {
    const held = this.#held[kind];
    let [low, high] = [0, held.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const { start = 0, size = 0 } = held[middle] ?? {};
      if (start + size > address) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
