/** A first-come, first-served lock that costs no promise while it is free. */
export class Turns {
  #busy = false;
  #queue: (() => void)[] | undefined;
  #watchers: (() => void)[] | undefined;

  get busy(): boolean {
    return this.#busy;
  }

  /** Whether anybody waits for the present turn to end. */
  get awaited(): boolean {
    return Boolean(this.#queue?.length) || this.#watchers !== undefined;
  }

  /** Takes the turn at once, or returns a promise of it. */
  take(): Promise<void> | undefined {
    if (this.#busy) return new Promise((resolve) => (this.#queue ??= []).push(resolve));
    this.#busy = true;
    return undefined;
  }

  /** Calls `watcher` when the present turn ends, without joining the queue. */
  watch(watcher: () => void): void {
    (this.#watchers ??= []).push(watcher);
  }

  end(): void {
    const watchers = this.#watchers;
    this.#watchers = undefined;
    if (watchers) for (const watcher of watchers) watcher();
    const next = this.#queue?.shift();
    if (next) next();
    else this.#busy = false;
  }
}
