import { isPromise, toKernelError, type Scope } from "@plugbus/driver-core";
import type { Clock } from "@plugbus/host-io";

/** A driver's handler runs in the middle of somebody else's work, which its failure must not end. */
export function loggingFailures(owner: Scope, what: string, handler: () => unknown): () => void {
  const log = (error: unknown): void =>
    owner.log.error(`${what} failed: ${toKernelError(error).message}`, { cause: error });
  return () => {
    try {
      const result = handler();
      if (isPromise(result)) result.then(undefined, log);
    } catch (error) {
      log(error);
    }
  };
}

export function managedClock(clock: Clock, owner: Scope): Clock {
  let runningTimers = 0;
  return {
    now: () => clock.now(),
    delay: (microseconds) => clock.delay(microseconds),
    schedule(microseconds, callback, options) {
      // A timer that is set from a timer is taken to be periodic, and must not keep time running.
      const deferrable = options?.deferrable ?? runningTimers > 0;
      const run = (): void => {
        held.cancel();
        runningTimers++;
        loggingFailures(owner, "a timer", callback)();
        runningTimers--;
      };
      const held = owner.acquire("a timer", () => {
        const timer = clock.schedule(microseconds, run, { deferrable });
        return () => timer[Symbol.dispose]();
      });
      return held;
    },
  };
}
