/**
 * A set that usually has one member, such as the suppliers of a device. A `Set` takes five times
 * the memory, so one is made only for a second member.
 */
export class SmallSet<T extends object> {
  #only: T | undefined;
  #many: Set<T> | undefined;

  get size(): number {
    return this.#many?.size ?? (this.#only ? 1 : 0);
  }

  add(item: T): void {
    if (this.#only) this.#many = new Set([this.#only]);
    this.#only = this.#many ? undefined : item;
    this.#many?.add(item);
  }

  delete(item: T): void {
    if (this.#only === item) this.#only = undefined;
    this.#many?.delete(item);
    if (this.#many?.size === 0) this.#many = undefined;
  }

  /** The oldest member that passes the test. */
  find(test: (item: T) => boolean): T | undefined {
    if (!this.#many) return this.#only && test(this.#only) ? this.#only : undefined;
    for (const item of this.#many) if (test(item)) return item;
    return undefined;
  }

  /** A copy of the members, oldest first. */
  toArray(): T[] {
    if (this.#many) return [...this.#many];
    return this.#only ? [this.#only] : [];
  }

  /** Iterates without copying, for a search that may stop early. */
  values(): Iterable<T> {
    return this.#many ?? this.toArray();
  }
}
