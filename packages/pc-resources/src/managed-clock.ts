import { toKernelError, type Scope } from "@plugbus/driver-core";
import type { Clock } from "@plugbus/host-io";

/** A driver's handler runs in the middle of somebody else's work, which its failure must not end. */
export function loggingFailures(owner: Scope, what: string, handler: () => void): () => void {
  return () => {
    try {
      handler();
    } catch (error) {
      owner.log.error(`${what} failed: ${toKernelError(error).message}`);
    }
  };
}

export function managedClock(clock: Clock, owner: Scope): Clock {
  return {
    now: () => clock.now(),
    delay: (microseconds) => clock.delay(microseconds),
    schedule(microseconds, callback) {
      const held = owner.acquire("a timer", () => {
        const timer = clock.schedule(microseconds, () => {
          held.cancel();
          loggingFailures(owner, "a timer", callback)();
        });
        return () => timer[Symbol.dispose]();
      });
      return held;
    },
  };
}
