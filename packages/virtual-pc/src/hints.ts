import type { Clock } from "@plugbus/host-io";
import type { Hint, Listeners } from "./events.js";

/** Passes on each kind of hint once for each device, until the power is cycled. */
export class Hints {
  enabled = true;
  readonly #listeners: Listeners<Hint>;
  readonly #clock: Clock;
  readonly #given = new Set<string>();

  constructor(listeners: Listeners<Hint>, clock: Clock) {
    this.#listeners = listeners;
    this.#clock = clock;
  }

  /** Whether it is worth looking for mistakes. */
  get wanted(): boolean {
    return this.enabled && this.#listeners.any;
  }

  report(code: string, device: string, message: string): void {
    const key = `${code} ${device}`;
    if (!this.wanted || this.#given.has(key)) return;
    this.#given.add(key);
    this.#listeners.emit({ code, device, message, time: this.#clock.now() });
  }

  forget(): void {
    this.#given.clear();
  }
}
