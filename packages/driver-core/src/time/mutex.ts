import type { MaybePromise } from "@plugbus/revocable";
import { undoneBy, type Registration } from "../base/registration.js";
import { andFinally, andThen } from "../base/steps.js";
import { WaitList } from "./wait-queue.js";
import { contextOf, type Waiter } from "./waiter.js";

/** Keeps other code out across an `await`. Waiters get it in order. It is not recursive. */
export class Mutex {
  readonly #waiters = new WaitList();
  #locked = false;

  get locked(): boolean {
    return this.#locked;
  }

  /** Takes the mutex if it is free. Disposing the result unlocks it. */
  tryLock(): Registration | undefined {
    if (this.#locked) return undefined;
    this.#locked = true;
    return undoneBy(() => {
      this.#locked = false;
      this.#waiters.wake();
    });
  }

  /** Waits for the mutex, even for a call that may not block. Disposing the result unlocks it. */
  lock(waiter: Waiter): MaybePromise<Registration> {
    const context = contextOf(waiter);
    return this.tryLock() ?? this.#waiters.wait(context, () => this.tryLock());
  }

  /** Holds the mutex until `action` has ended, or its promise has settled. */
  run<T>(waiter: Waiter, action: () => MaybePromise<T>): MaybePromise<T> {
    return andThen(this.lock(waiter), (lock) => andFinally(action, () => void lock.dispose()));
  }
}
