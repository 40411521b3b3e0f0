// A learner's code may wait for ever, so the checker never awaits it directly.
import type { Clock } from "@plugbus/host-io";

export type Outcome<T> =
  | { readonly status: "returned"; readonly value: T }
  | { readonly status: "threw"; readonly error: unknown }
  | { readonly status: "waiting" };

/** After this many turns of the event loop without virtual time moving, nothing more will happen. */
const IDLE_TURNS = 10;
/** The limit for a driver that keeps time moving, as one does that polls without end. */
const MAX_TURNS = 1000;

/** An operation that has been started, and that may or may not end. */
export class Call<T> {
  #outcome: Outcome<T> = { status: "waiting" };
  readonly #ended: Promise<unknown>;
  readonly #clock: Pick<Clock, "now">;

  constructor(clock: Pick<Clock, "now">, operation: () => T | Promise<T>) {
    this.#clock = clock;
    this.#ended = new Promise<T>((resolve) => resolve(operation())).then(
      (value) => (this.#outcome = { status: "returned", value }),
      (error: unknown) => (this.#outcome = { status: "threw", error }),
    );
  }

  /** Lets the machine run until the operation has ended, or until the machine stands still. */
  async outcome(): Promise<Outcome<T>> {
    for (let turn = 0, idle = 0; turn < MAX_TURNS && idle < IDLE_TURNS; turn++) {
      const before = this.#clock.now();
      await Promise.race([this.#ended, new Promise((resolve) => setTimeout(resolve))]);
      if (this.#outcome.status !== "waiting") break;
      idle = this.#clock.now() === before ? idle + 1 : 0;
    }
    return this.#outcome;
  }
}
