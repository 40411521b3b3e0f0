/**
 * A set for what usually has one member, such as the suppliers of a device. A `Set` takes five
 * times the memory, so one is made only for a second member.
 */
export class SmallSet<T extends object> implements Iterable<T> {
  #only: T | undefined;
  #many: Set<T> | undefined;

  get size(): number {
    return this.#many?.size ?? (this.#only ? 1 : 0);
  }

  add(item: T): this {
    if (this.#only) this.#many = new Set([this.#only]);
    this.#only = this.#many ? undefined : item;
    this.#many?.add(item);
    return this;
  }

  delete(item: T): void {
    if (this.#only === item) this.#only = undefined;
    this.#many?.delete(item);
  }

  /** Members may be deleted meanwhile. One that is added meanwhile may or may not be reached. */
  [Symbol.iterator](): Iterator<T> {
    return (this.#many ?? (this.#only ? [this.#only] : [])).values();
  }
}
