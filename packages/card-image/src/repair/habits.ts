// How readily a card says something that it has not said before.
const NOVELTY = 2;

/**
 * Learns what one card tends to say. Cards repeat themselves a great deal (one vendor, the same
 * masks in every set), so a value that stands alone next to a common one is suspect.
 */
export class Habits {
  readonly #topics = new Map<string, { total: number; counts: Map<string | number, number> }>();

  /** The surprise, in bits, of `value` under `topic`. `ifNew` is its surprise on any card. */
  surprise(topic: string, value: string | number, ifNew: () => number): number {
    let seen = this.#topics.get(topic);
    if (!seen) this.#topics.set(topic, (seen = { total: 0, counts: new Map() }));
    const count = seen.counts.get(value) ?? 0;
    const bits = Math.log2((seen.total + NOVELTY) / (count || NOVELTY));
    seen.counts.set(value, count + 1);
    seen.total++;
    return count > 0 ? bits : bits + ifNew();
  }
}
