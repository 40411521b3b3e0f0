import type { Clock } from "@plugbus/host-io";

/** A timer set by its deadline, which a chip can keep in its saved state. */
export class Alarm {
  readonly #clock: Clock;
  readonly #ring: () => void;
  readonly #options: Parameters<Clock["schedule"]>[2];
  #deadline: number | null = null;
  #timer: Disposable | undefined;

  constructor(clock: Clock, ring: () => void, options?: { readonly deferrable: boolean }) {
    this.#options = options;
    this.#clock = clock;
    this.#ring = ring;
  }

  set(deadline: number | null): void {
    if (deadline === this.#deadline) return;
    this.#timer?.[Symbol.dispose]();
    this.#deadline = deadline;
    if (deadline === null) return;
    const ring = (): void => {
      this.#deadline = null;
      this.#ring();
    };
    const wait = Math.max(0, deadline - this.#clock.now());
    this.#timer = this.#clock.schedule(wait, ring, this.#options);
  }
}
