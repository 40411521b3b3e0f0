import type { MaybePromise } from "@plugbus/revocable";
import { KernelError, toKernelError } from "../errors.js";
import type { FileCall } from "./operations.js";

/** Where file operations wait for a device, in a way that unbind, close and the caller can end. */
export class WaitQueue {
  readonly #waiters = new Set<() => void>();

  /**
   * Gives the first result of `poll` that is not undefined, trying now and at each `wake`. It throws
   * `EAGAIN` if the call may not block, and the reason of the call's signal if that aborts.
   */
  wait<T>(
    call: Pick<FileCall, "signal" | "nonBlocking">,
    poll: () => T | undefined,
  ): MaybePromise<T> {
    const ready = poll();
    if (ready !== undefined) return ready;
    if (call.nonBlocking) throw new KernelError("EAGAIN");
    const { signal } = call;
    signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      const check = (): void => {
        try {
          signal.throwIfAborted();
          const value = poll();
          if (value === undefined) return;
          resolve(value);
        } catch (error) {
          reject(toKernelError(error));
        }
        this.#waiters.delete(check);
        signal.removeEventListener("abort", check);
      };
      this.#waiters.add(check);
      signal.addEventListener("abort", check);
    });
  }

  /** Lets each waiter poll again, oldest first. */
  wake(): void {
    for (const check of this.#waiters) check();
  }
}
