const NONE: readonly never[] = [];

/** Maps each key to a set of values. Most keys have one value, which is stored without a `Set`. */
export class MultiMap<Key, Value extends object> {
  readonly #entries = new Map<Key, Value | Set<Value>>();

  add(key: Key, value: Value): void {
    const present = this.#entries.get(key);
    if (present instanceof Set) present.add(value);
    else this.#entries.set(key, present && present !== value ? new Set([present, value]) : value);
  }

  delete(key: Key, value: Value): void {
    const present = this.#entries.get(key);
    if (present instanceof Set) present.delete(value);
    if (present instanceof Set ? present.size === 0 : present === value) this.#entries.delete(key);
  }

  values(): Value[] {
    return [...this.#entries.keys()].flatMap((key) => this.get(key));
  }

  /** A copy of the key's values, in the order in which they were added. */
  get(key: Key): readonly Value[] {
    const present = this.#entries.size > 0 ? this.#entries.get(key) : undefined;
    if (!present) return NONE;
    return present instanceof Set ? [...present] : [present];
  }
}
