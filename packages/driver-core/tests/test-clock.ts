/** A virtual clock with all that the kernel can use, as a virtual PC has. */
export class TestClock {
  #now = 0;
  #timers = [];

  now() {
    return this.#now;
  }

  schedule(microseconds, callback, { deferrable = false } = {}) {
    const timer = { due: this.#now + microseconds, callback, deferrable };
    this.#timers.splice(this.#timers.findLastIndex(({ due }) => due <= timer.due) + 1, 0, timer);
    return { [Symbol.dispose]: () => (this.#timers = this.#timers.filter((t) => t !== timer)) };
  }

  delay(microseconds) {
    const end = this.#now + microseconds;
    while (this.#timers[0]?.due <= end) {
      const { due, callback } = this.#timers.shift();
      this.#now = Math.max(this.#now, due);
      callback();
    }
    this.#now = Math.max(this.#now, end);
  }

  idle(limit) {
    this.delay(Math.min(limit, (this.#timers[0]?.due ?? Infinity) - this.#now));
  }

  pendingTimers() {
    return this.#timers.filter(({ deferrable }) => !deferrable);
  }

  get timerCount() {
    return this.#timers.length;
  }
}
