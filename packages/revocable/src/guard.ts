import { RevocableError } from "./error.js";
import type { Guard } from "./handle.js";

/** The live guards of one value. They link to each other, so taking one allocates nothing else. */
export class GuardList<T> {
  newest: LiveGuard<T> | undefined;
  /** Callbacks on the stack are only counted, which keeps a synchronous access free of garbage. */
  callbacks = 0;
  onIdle: (() => void) | undefined;

  get idle(): boolean {
    return this.callbacks === 0 && this.newest === undefined;
  }

  checkIdle(): void {
    if (this.onIdle !== undefined && this.idle) this.onIdle();
  }

  /** Oldest first. */
  holders(): string[] {
    const names = Array.from({ length: this.callbacks }, () => "a running callback");
    for (let guard = this.newest; guard; guard = guard.older) names.push(guard.holder);
    return names.reverse();
  }
}

export class LiveGuard<T> implements Guard<T> {
  readonly holder: string;
  older: LiveGuard<T> | undefined;
  #newer: LiveGuard<T> | undefined;
  #value: T | undefined;
  #list: GuardList<T> | undefined;

  constructor(value: T, holder: string, list: GuardList<T>) {
    this.holder = holder;
    this.#value = value;
    this.#list = list;
    this.older = list.newest;
    if (this.older) this.older.#newer = this;
    list.newest = this;
  }

  get value(): T {
    if (!this.#list) throw new RevocableError("ENODEV", "the guard has been dropped");
    return this.#value as T;
  }

  drop(): void {
    const list = this.#list;
    if (!list) return;
    if (this.older) this.older.#newer = this.#newer;
    if (this.#newer) this.#newer.older = this.older;
    else list.newest = this.older;
    this.#list = this.#value = this.#newer = this.older = undefined;
    list.checkIdle();
  }

  [Symbol.dispose](): void {
    this.drop();
  }
}
