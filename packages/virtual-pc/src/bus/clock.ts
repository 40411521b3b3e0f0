import type { Clock } from "@plugbus/host-io";
import { HardwareError } from "@plugbus/virtual-chips";

interface Timer {
  readonly due: number;
  readonly callback: () => void;
  readonly deferrable: boolean;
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
    const timer = { due: this.#after(microseconds), callback, deferrable };
    this.#timers.splice(this.#timers.findLastIndex(({ due }) => due > timer.due) + 1, 0, timer);
    return {
      [Symbol.dispose]: () => {
        const index = this.#timers.indexOf(timer);
        if (index >= 0) this.#timers.splice(index, 1);
      },
    };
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
