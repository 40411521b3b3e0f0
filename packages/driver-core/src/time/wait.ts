import { KernelError, toKernelError } from "../base/errors.js";
import { checkDuration } from "./clock.js";
import type { WaitContext } from "./waiter.js";

export interface SleepOptions {
  /** The sleep does not make virtual time move. It ends when time passes for another reason. */
  readonly deferrable?: boolean | undefined;
}

/** What a wait waits for. */
export interface Condition<T> {
  /** Gives the result, or undefined to go on waiting. */
  poll(): T | undefined;
  /** The set in which to register for wake-ups. */
  readonly wakeUps?: Set<() => void>;
  /** How far this wait advances virtual time. Then `expired` is called, and `poll` once more. */
  readonly limit?: { readonly microseconds: number; expired(): void } | undefined;
  readonly deferrable?: boolean | undefined;
  readonly pollInterval?: number | undefined;
}

/** The one routine behind sleeps, wait queues, completions and mutexes. It polls only when woken. */
export function waitUntil<T>(context: WaitContext, condition: Condition<T>): Promise<T> {
  const { wakeUps, limit, deferrable, pollInterval } = condition;
  const blocks = !limit || deferrable === true;
  return new Promise((resolve, reject) => {
    const cleanUps: (() => void)[] = [];
    let cancelPoll: (() => void) | undefined;
    let state: "waiting" | "polling" | "ended" = "waiting";

    function end(): void {
      state = "ended";
      wakeUps?.delete(check);
      cancelPoll?.();
      for (const cleanUp of cleanUps.splice(0)) cleanUp();
    }

    function fail(error: unknown): void {
      end();
      reject(toKernelError(error));
    }

    function failIfInterrupted(): boolean {
      const reason = context.interruption();
      if (reason !== undefined) fail(reason);
      return reason !== undefined;
    }

    function check(): void {
      // A poll that causes an interrupt may be woken by it, and must not run inside itself.
      if (state !== "waiting" || failIfInterrupted() || (blocks && context.frozen)) return;
      state = "polling";
      try {
        const value = condition.poll();
        if (value === undefined) {
          state = "waiting";
          if (!failIfInterrupted()) schedulePoll();
        } else {
          end();
          resolve(value);
        }
      } catch (error) {
        fail(error);
      }
    }

    function schedulePoll(): void {
      if (pollInterval === undefined || cancelPoll) return;
      const onTimer = (): void => {
        cancelPoll = undefined;
        check();
      };
      cancelPoll = context.time.startTimer(pollInterval, onTimer, true);
    }

    if (failIfInterrupted()) return;
    if (limit) {
      const advancePolicy = deferrable ? "never" : context.advancePolicy;
      const onExpiry = (): void => {
        limit.expired();
        check();
      };
      cleanUps.push(context.time.startDeadline(limit.microseconds, advancePolicy, onExpiry, fail));
    }
    schedulePoll();
    wakeUps?.add(check);
    cleanUps.push(context.watch(check, blocks));
  });
}

export function sleep(
  context: WaitContext,
  microseconds: number,
  { deferrable }: SleepOptions = {},
): Promise<void> {
  checkDuration("a sleep", microseconds);
  let done: true | undefined;
  const limit = { microseconds, expired: () => (done = true) };
  return waitUntil(context, { poll: () => done, limit, deferrable }).then(() => undefined);
}

export function timedOut(microseconds: number): KernelError {
  const message = `timed out after ${microseconds} microseconds`;
  return new KernelError("ETIMEDOUT", message, { timeout: microseconds });
}
