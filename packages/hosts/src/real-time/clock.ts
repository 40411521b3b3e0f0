import type { Clock } from "@plugbus/host-io";
import { HostError } from "../errors.js";

interface Timer {
  readonly due: number;
  readonly callback: () => void;
  readonly deferrable: boolean;
}

/**
 * Counts only the time spent in delays, and really waits for each. So a slow cable or a busy
 * computer can lengthen a driver's time-out but never shorten it, and a log's times repeat.
 */
export class PacedClock implements Clock {
  readonly #wait: (microseconds: number) => void;
  readonly #longestStep: number;
  #now = 0;
  /** In the order in which they fall due. */
  readonly #timers: Timer[] = [];

  /** `wait` really waits, and may run interrupt handlers. It gets at most `longestStep` at once. */
  constructor(wait: (microseconds: number) => void, longestStep: number) {
    this.#wait = wait;
    this.#longestStep = longestStep;
  }

  now(): number {
    return this.#now;
  }

  delay(microseconds: number): void {
    const end = this.#after(microseconds);
    do this.idle(end - this.#now);
    while (this.#now < end);
  }

  idle(limit: number): void {
    const untilTimer = (this.#timers[0]?.due ?? Infinity) - this.#now;
    const step = Math.max(0, Math.min(limit, untilTimer, this.#longestStep));
    this.#now += step;
    this.#wait(step);
    while ((this.#timers[0]?.due ?? Infinity) <= this.#now) this.#timers.shift()?.callback();
  }

  pendingTimers(): Timer[] {
    return this.#timers.filter(({ deferrable }) => !deferrable);
  }

  schedule(...[microseconds, callback, options]: Parameters<Clock["schedule"]>): Disposable {
    const deferrable = options?.deferrable ?? false;
    const timer = { due: this.#after(microseconds), callback, deferrable };
    this.#timers.splice(this.#timers.findLastIndex(({ due }) => due <= timer.due) + 1, 0, timer);
    return {
      [Symbol.dispose]: () => {
        const index = this.#timers.indexOf(timer);
        if (index >= 0) this.#timers.splice(index, 1);
      },
    };
  }

  #after(microseconds: number): number {
    if (microseconds >= 0 && microseconds < Infinity) return this.#now + microseconds;
    throw new HostError("EINVAL", `cannot wait for ${microseconds} microseconds`);
  }
}
