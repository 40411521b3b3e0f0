import { RevocableError } from "./error.js";
import type { Guard } from "./handle.js";

export class LiveGuard<T> implements Guard<T> {
  readonly holder: string;
  #value: T | undefined;
  #onDrop: ((guard: LiveGuard<T>) => void) | undefined;

  constructor(value: T, holder: string, onDrop: (guard: LiveGuard<T>) => void) {
    this.holder = holder;
    this.#value = value;
    this.#onDrop = onDrop;
  }

  get value(): T {
    if (!this.#onDrop) throw new RevocableError("ENODEV", "the guard has been dropped");
    return this.#value as T;
  }

  drop(): void {
    const onDrop = this.#onDrop;
    this.#onDrop = undefined;
    this.#value = undefined;
    onDrop?.(this);
  }

  [Symbol.dispose](): void {
    this.drop();
  }
}
