import { isPromise, type MaybePromise } from "@plugbus/revocable";
import { KernelError } from "../base/errors.js";
import { checkDuration } from "./clock.js";
import { timedOut, waitUntil, type Condition } from "./wait.js";
import { contextOf, type WaitContext, type Waiter } from "./waiter.js";

export interface WaitOptions {
  /** Microseconds after which the wait fails with `ETIMEDOUT`. Virtual time moves on until then. */
  readonly timeout?: number | undefined;
  /** Also polls this often, for a chip without an interrupt. It does not make virtual time move. */
  readonly pollInterval?: number | undefined;
}

/** The waits on one event. `WaitQueue`, `Completion` and `Mutex` are built on it. */
export class WaitList {
  readonly checks: Set<() => void> = new Set();
  #wakeUps = 0;
  #isWaking = false;

  /** `limit` bounds how far a wait without a time-out advances virtual time. */
  wait<T>(
    context: WaitContext,
    poll: () => T | undefined,
    { timeout = Infinity, pollInterval }: WaitOptions = {},
    limit?: Condition<T>["limit"],
  ): Promise<T> {
    if (timeout !== Infinity) checkDuration("a timeout", timeout);
    if (pollInterval !== undefined) checkDuration("a poll interval", pollInterval);
    if (pollInterval === 0) throw new KernelError("EINVAL", "a poll interval cannot be 0");
    let hasExpired = false;
    return waitUntil(context, {
      wakeUps: this.checks,
      pollInterval,
      limit:
        timeout === Infinity
          ? limit
          : { microseconds: timeout, expired: () => (hasExpired = true) },
      poll: () => {
        const value = this.poll(poll);
        if (value === undefined && hasExpired) throw timedOut(timeout);
        return value;
      },
    });
  }

  /**
   * Polls again if the list was woken during the poll, since a poll's own port accesses may cause
   * the interrupt that it waits for.
   */
  poll<T>(poll: () => T | undefined): T | undefined {
    const before = this.#wakeUps;
    const value = poll();
    return value === undefined && this.#wakeUps !== before ? poll() : value;
  }

  wake(): void {
    this.#wakeUps++;
    if (this.#isWaking) return;
    this.#isWaking = true;
    // A poll may wake the list again. One more round then follows, and further rounds only while
    // waits keep ending.
    for (let round = 1, again = true; again; round++) {
      const [wakeUps, size] = [this.#wakeUps, this.checks.size];
      for (const check of [...this.checks]) check();
      again = this.#wakeUps !== wakeUps && (round === 1 || this.checks.size < size);
    }
    this.#isWaking = false;
  }
}

/** For `poll` on a file, which waits on several queues at once. */
export let waitListOf: (queue: WaitQueue) => WaitList;

/** Where a driver waits for a condition, in a way that unbind, close and the caller can end. */
export class WaitQueue {
  readonly #list = new WaitList();

  static {
    waitListOf = (queue) => queue.#list;
  }

  /**
   * Gives the first result of `poll` that is not undefined, trying now and at each `wake`. It throws
   * `EAGAIN` if the waiter may not block. Without a `timeout` it is taken to wait for the outside
   * world, and virtual time stands still.
   */
  wait<T>(waiter: Waiter, poll: () => T | undefined, options?: WaitOptions): MaybePromise<T> {
    const checked = (): T | undefined => refuseAsyncPoll(poll());
    const ready = this.#list.poll(checked);
    if (ready !== undefined) return ready;
    const context = contextOf(waiter);
    if (waiter.nonBlocking) throw new KernelError("EAGAIN");
    const interruption: unknown = context.interruption();
    if (interruption !== undefined) throw interruption as Error;
    return this.#list.wait(context, checked, options);
  }

  /** Lets each waiter poll again, oldest first. */
  wake(): void {
    this.#list.wake();
  }
}

/** A poll may give a promise of its result, but it must decide at once whether there is one. */
function refuseAsyncPoll<T>(value: T): T {
  if (!isPromise(value)) return value;
  return Promise.resolve(value).then((result: unknown) => {
    if (result !== undefined) return result;
    throw new KernelError("EINVAL", "the poll of a wait must be synchronous");
  }) as T;
}
