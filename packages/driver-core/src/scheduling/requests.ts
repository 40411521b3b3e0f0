import { isPromise, type MaybePromise } from "@plugbus/revocable";
import { KernelError, throwTeardownErrors } from "../base/errors.js";
import type { Logger } from "../base/log.js";
import { ignoreOutcome } from "../base/registration.js";
import type { Steps } from "../base/steps.js";
import { MAX_TIMEOUT_MILLISECONDS } from "../time/clock.js";
import type { Call, CallTracker } from "./calls.js";
import { ScheduledTask, type Scheduler } from "./scheduler.js";
import { waitsFor, type WaitNode } from "./wait-graph.js";

/** A callback or a teardown step that has started and not ended. */
export interface Stall {
  /** The device or module. */
  readonly owner: string;
  /** Such as `probe`, `remove` or `release of /dev/ttyS0`. */
  readonly step: string;
  /** The live guards that the step waits for. */
  readonly guards: readonly string[];
}

export interface RequestsOptions {
  readonly scheduler: Scheduler;
  readonly calls: CallTracker;
  readonly log: Logger;
  /** In real milliseconds. */
  readonly stallTimeout: number;
  readonly findStalls: () => Stall[];
}

/**
 * Runs steps for a caller who may wait for them. A request that takes too long is reported. It is
 * rejected with `EDEADLK` only if it waits for the very callback that made it; even then it keeps
 * its place in the queue, and is carried out when that callback has ended.
 */
export class Requests {
  readonly #options: RequestsOptions;
  /** For each stalled request that a callback made, the check for a deadlock. */
  readonly #deadlockChecks = new Set<() => void>();

  constructor(options: RequestsOptions) {
    this.#options = options;
    options.scheduler.onPause = () => {
      for (const check of this.#deadlockChecks) check();
    };
  }

  /** `ownCall` is a callback that makes this request of its own device, and so cannot wait for it. */
  run<T>(action: string, subject: string, steps: Steps<T>, ownCall?: Call): MaybePromise<T> {
    const task = new ScheduledTask(this.#options.scheduler, steps);
    const result = task.run();
    return isPromise(result) ? this.#follow(action, subject, task, result, ownCall) : result;
  }

  /**
   * Like `run`, for steps that add their failures to `errors` and go on. The caller gets them all
   * in one error.
   */
  teardown(
    action: string,
    subject: string,
    steps: Steps,
    errors: readonly unknown[],
    ownCall?: Call,
  ): MaybePromise<void> {
    const task = new ScheduledTask(this.#options.scheduler, steps);
    const result = task.run();
    if (!isPromise(result)) {
      throwTeardownErrors(subject, errors);
      return;
    }
    const reported = result.then(() => throwTeardownErrors(subject, errors));
    return this.#follow(action, subject, task, reported, ownCall);
  }

  settle(): MaybePromise<void> {
    const settling = this.#options.scheduler.settle();
    if (isPromise(settling)) return this.#watch("settling", settling);
  }

  #follow<T>(
    action: string,
    subject: string,
    task: WaitNode,
    result: Promise<T>,
    ownCall: Call | undefined,
  ): Promise<T> {
    if (ownCall) {
      ignoreOutcome(result);
      return refuse(ownCall, action);
    }
    const caller = this.#options.calls.current;
    caller?.addRequest(task, result);
    // If a release action gave up, its teardown would free what is still in use.
    if (caller?.isRelease && caller.onStack) return result;
    const request = subject ? `${action} of ${subject}` : action;
    return this.#watch(request, result, caller && { caller, task });
  }

  #watch<T>(
    request: string,
    result: Promise<T>,
    origin?: { readonly caller: Call; readonly task: WaitNode },
  ): Promise<T> {
    const { stallTimeout, log, findStalls } = this.#options;
    if (stallTimeout > MAX_TIMEOUT_MILLISECONDS) return result;
    const headline = `${request} has stalled for ${stallTimeout} ms`;
    const watched = new Promise<T>((resolve, reject) => {
      const checkForDeadlock = (): void => {
        if (!origin || origin.caller.ended || !waitsFor(origin.task, origin.caller)) return;
        this.#deadlockChecks.delete(checkForDeadlock);
        const { step, owner } = origin.caller;
        const message = `${headline} behind the ${step} of ${owner.name}, which asked for it`;
        // The callback may not be awaiting the request, so this must not become an unhandled
        // rejection.
        ignoreOutcome(watched);
        reject(new KernelError("EDEADLK", message, { stalls: findStalls() }));
      };
      const timer = setTimeout(() => {
        log.warn([headline, ...findStalls().map(describeStall)].join("\n  "));
        if (origin) this.#deadlockChecks.add(checkForDeadlock);
        checkForDeadlock();
      }, stallTimeout);
      const stopWatching = (): void => {
        clearTimeout(timer);
        this.#deadlockChecks.delete(checkForDeadlock);
      };
      result.finally(stopWatching).then(resolve, reject);
    });
    return watched;
  }
}

function refuse({ step, owner }: Call, action: string): Promise<never> {
  const message = `the ${step} of ${owner.name} cannot wait for its own ${action}`;
  const refusal = Promise.reject(new KernelError("EDEADLK", message, { device: owner.name }));
  ignoreOutcome(refusal);
  return refusal;
}

function describeStall({ owner, step, guards }: Stall): string {
  const cause = guards.length > 0 ? `waits for ${guards.join(", ")}` : "has not finished";
  return `${owner}: ${step} ${cause}`;
}
