import type { MaybePromise } from "@plugbus/revocable";
import { WaitList, type WaitOptions } from "./wait-queue.js";
import { contextOf, type Waiter } from "./waiter.js";

/**
 * A wait without a time-out advances virtual time up to this limit, at which Linux would report a
 * hung task.
 */
const HUNG_TASK_LIMIT = { microseconds: 120_000_000, expired: (): void => undefined };

/** Lets a driver wait for the end of something that it has started, such as a disk command. */
export class Completion {
  readonly #waiters = new WaitList();
  /** How many waits may pass. */
  #count = 0;

  /** Whether a wait would pass at once. */
  get done(): boolean {
    return this.#count > 0;
  }

  /** Lets one wait pass, now or later. */
  complete(): void {
    this.#count++;
    this.#waiters.wake();
  }

  /** Lets every wait pass until `reinit`. */
  completeAll(): void {
    this.#count = Infinity;
    this.#waiters.wake();
  }

  /** Forgets the completions that no wait has used. */
  reinit(): void {
    this.#count = 0;
  }

  /** Virtual time moves on meanwhile. It waits even for a call that may not block. */
  wait(waiter: Waiter, options?: Pick<WaitOptions, "timeout">): MaybePromise<void> {
    const context = contextOf(waiter);
    if (this.#take()) return;
    const limit =
      context.advancePolicy !== "never" && context.time.isDriven ? HUNG_TASK_LIMIT : undefined;
    return this.#waiters.wait(context, () => this.#take(), options, limit).then(() => undefined);
  }

  #take(): true | undefined {
    if (!this.done) return undefined;
    this.#count--;
    return true;
  }
}
