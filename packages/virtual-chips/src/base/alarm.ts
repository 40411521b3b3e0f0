import type { Clock } from "@plugbus/host-io";

/** A timer set by its deadline, which a chip can keep in its saved state. */
export class Alarm {
  readonly #clock: Clock;
  readonly #ring: () => void;
  #deadline: number | null = null;
  #timer: Disposable | undefined;

  constructor(clock: Clock, ring: () => void) {
    this.#clock = clock;
    this.#ring = ring;
  }

  set(deadline: number | null): void {
    if (deadline === this.#deadline) return;
    this.#timer?.[Symbol.dispose]();
    this.#deadline = deadline;
    if (deadline === null) return;
    this.#timer = this.#clock.schedule(Math.max(0, deadline - this.#clock.now()), () => {
      this.#deadline = null;
      this.#ring();
    });
  }
}
