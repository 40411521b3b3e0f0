/** A first-come, first-served lock that costs no promise while it is free. */
export class Turns {
  #busy = false;
  #queue: (() => void)[] | undefined;
  #watchers: (() => void)[] | undefined;

  /** Whether a promise came from `take` or `ended`. */
  static isWait(promise: Promise<unknown> | undefined): boolean {
    return promise !== undefined && "forTurn" in promise;
  }

  get busy(): boolean {
    return this.#busy;
  }

  /** Takes the turn at once, or returns a promise of it. */
  take(): Promise<void> | undefined {
    if (this.#busy) return this.#wait((this.#queue ??= []));
    this.#busy = true;
    return undefined;
  }

  /** Waits for the present turn to end, without joining the queue. */
  ended(): Promise<void> {
    return this.#wait((this.#watchers ??= []));
  }

  /** Resolves the promises from `ended`, whose holders then look again at what they wait for. */
  wakeWatchers(): void {
    if (this.#watchers) for (const wake of this.#watchers.splice(0)) wake();
  }

  end(): void {
    this.wakeWatchers();
    const next = this.#queue?.shift();
    if (next) next();
    else this.#busy = false;
  }

  #wait(list: (() => void)[]): Promise<void> {
    return Object.assign(new Promise<void>((resolve) => list.push(resolve)), { forTurn: true });
  }
}
