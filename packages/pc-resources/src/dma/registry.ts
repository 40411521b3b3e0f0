import { conflict, type Holding } from "../holding.js";

/** Who has each DMA channel. */
export class DmaRegistry {
  readonly #holders = new Map<number, Holding>();

  /** Returns the action that gives the channel back. */
  claim(holding: Holding): () => void {
    const holder = this.#holders.get(holding.start);
    if (holder) throw conflict(holding, holder);
    this.#holders.set(holding.start, holding);
    return () => this.#holders.delete(holding.start);
  }

  holdings(): Holding[] {
    return [...this.#holders.values()].sort((a, b) => a.start - b.start);
  }

  /** The lines of /proc/dma. */
  lines(): string[] {
    return this.holdings().map(({ start, name }) => `${String(start).padStart(2)}: ${name}`);
  }
}
