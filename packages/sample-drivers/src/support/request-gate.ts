import { Mutex, type FileCall, type MaybePromise, type Scope } from "@plugbus/driver-core";

/** Lets a chip serve one request at a time, and none between a suspend and a resume. */
export class RequestGate {
  readonly #mutex = new Mutex();
  #closure: Disposable | undefined;

  run<T>(waiter: Scope | FileCall, request: () => MaybePromise<T>): MaybePromise<T> {
    return this.#mutex.run(waiter, request);
  }

  /** Waits for the request that is under way. A long read or write goes on after `open`. */
  async close(device: Scope): Promise<void> {
    this.#closure = await this.#mutex.lock(device);
  }

  open(): void {
    this.#closure?.[Symbol.dispose]();
    this.#closure = undefined;
  }
}
