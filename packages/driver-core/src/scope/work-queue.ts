import { isPromise, type MaybePromise } from "@plugbus/revocable";
import { errorCode, isAbortError, KernelError } from "../base/errors.js";
import { Call } from "../scheduling/calls.js";
import { checkDuration } from "../time/clock.js";
import type { Lifetime } from "./lifetime.js";
import { Phase } from "./phase.js";
import { lifetimeOf, type Scope } from "./scope.js";

type Work = () => unknown;

/**
 * Runs a driver's bottom halves: functions that an interrupt handler hands on, and that may sleep.
 * They run one at a time, in order, after the code that queued them has returned. When the owner's
 * teardown begins, pending work is dropped, and running work is waited for before `remove`.
 */
export class WorkQueue {
  readonly #owner: Lifetime;
  readonly #name: string;
  readonly #ready = new Set<Work>();
  /** Delayed work, with the function that cancels its timer. */
  readonly #delayed = new Map<Work, () => void>();
  #running: { readonly work: Work; readonly call: Call } | undefined;
  #draining: Promise<void> | undefined;
  #isShut: boolean;

  constructor(owner: Scope, name = "a work queue") {
    this.#owner = lifetimeOf(owner);
    this.#name = name;
    this.#isShut = this.#owner.hasReached(Phase.stopping);
    const shut = (): void => {
      this.#isShut = true;
      for (const work of [...this.#ready, ...this.#delayed.keys()]) this.cancel(work);
    };
    owner.acquire(name, () => shut, { first: true });
  }

  /**
   * Queues `work`, to run after `delay` microseconds if that is given. It gives false and does nothing
   * if the same function is already pending, or if teardown has begun. A failure is logged.
   */
  queue(work: Work, { delay }: { readonly delay?: number | undefined } = {}): boolean {
    if (typeof work !== "function") throw new KernelError("EINVAL", "work must be a function");
    if (delay !== undefined) checkDuration("a delay", delay);
    if (this.#isShut || this.#ready.has(work) || this.#delayed.has(work)) return false;
    if (delay === undefined) {
      this.#makeReady(work);
    } else {
      // Work that queues itself again is periodic, and must not keep virtual time running.
      const isPeriodic = this.#running?.work === work;
      const start = (): (() => void) =>
        this.#owner.time.startTimer(delay, () => this.#makeReady(work), isPeriodic);
      this.#delayed.set(work, this.#owner.settingTimers(start));
    }
    return true;
  }

  /** Takes back work that has not started, and gives whether it was pending. */
  cancel(work: Work): boolean {
    this.#delayed.get(work)?.();
    return this.#delayed.delete(work) || this.#ready.delete(work);
  }

  /** Waits until no work is running or ready to run. It does not wait for a delay to pass. */
  flush(): MaybePromise<void> {
    if (this.#running && this.#owner.runtime.calls.current === this.#running.call) {
      throw new KernelError("EDEADLK", `work cannot wait for its own queue, ${this.#name}`);
    }
    return this.#draining;
  }

  #makeReady(work: Work): void {
    this.#delayed.delete(work);
    this.#ready.add(work);
    this.#draining ??= Promise.resolve().then(() => this.#drain());
  }

  async #drain(): Promise<void> {
    const owner = this.#owner;
    for (const work of this.#ready) {
      this.#ready.delete(work);
      const call = new Call(owner, "work", `work on ${this.#name}`);
      this.#running = { work, call };
      try {
        const result = owner.runtime.calls.run(call, work);
        if (isPromise(result)) await result;
      } catch (error) {
        const wasToldToStop =
          owner.aborted && (errorCode(error) === "ENODEV" || isAbortError(error));
        if (!wasToldToStop) owner.report(call.step, error);
      }
    }
    this.#running = this.#draining = undefined;
  }
}
