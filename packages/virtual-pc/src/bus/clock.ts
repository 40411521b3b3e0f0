import type { Clock } from "@plugbus/host-io";
import { HardwareError } from "@plugbus/virtual-chips";

/** It is its own handle, since a chip in mid-transfer sets one for every sector. */
class Timer implements Disposable {
  readonly due: number;
  readonly callback: () => void;
  readonly deferrable: boolean;
  readonly #queue: Timer[];

  constructor(queue: Timer[], due: number, callback: () => void, deferrable: boolean) {
    this.#queue = queue;
    this.due = due;
    this.callback = callback;
    this.deferrable = deferrable;
  }

  [Symbol.dispose](): void {
    const index = this.#queue.indexOf(this);
    if (index >= 0) this.#queue.splice(index, 1);
  }
}

/** Time that moves only when someone waits. */
export class VirtualClock implements Clock {
  #now = 0;
  /** The next to fall due is last; timers that fall due together run in the order they were set. */
  #timers: Timer[] = [];

  now(): number {
    return this.#now;
  }

  delay(microseconds: number): void {
    const end = this.#after(microseconds);
    for (let next = this.#timers.at(-1); next && next.due <= end; next = this.#timers.at(-1)) {
      this.#timers.pop();
      this.#now = Math.max(this.#now, next.due);
      next.callback();
    }
    // A callback that waited may already have passed the end.
    this.#now = Math.max(this.#now, end);
  }

  idle(limit: number): void {
    const next = this.#timers.at(-1)?.due ?? Infinity;
    this.delay(Math.min(limit, Math.max(0, next - this.#now)));
  }

  pendingTimers(): { readonly due: number }[] {
    return this.#timers.filter(({ deferrable }) => !deferrable);
  }

  schedule(
    microseconds: number,
    callback: () => void,
    { deferrable = false }: Parameters<Clock["schedule"]>[2] = {},
  ): Disposable {
    const timers = this.#timers;
    const timer = new Timer(timers, this.#after(microseconds), callback, deferrable);
    const place = timers.findLastIndex(({ due }) => due > timer.due) + 1;
    if (place === timers.length) timers.push(timer);
    else timers.splice(place, 0, timer);
    return timer;
  }

  reset(): void {
    this.#now = 0;
    this.#timers = [];
  }

  /** Sets the time without running timers, which keep their deadlines. */
  jumpTo(time: number): void {
    this.#now = time;
  }

  #after(microseconds: number): number {
    if (!(microseconds >= 0 && microseconds < Infinity)) {
      throw new HardwareError("EINVAL", `cannot wait for ${microseconds} microseconds`);
    }
    return this.#now + microseconds;
  }
}
