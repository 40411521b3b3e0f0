import { KernelError } from "../base/errors.js";
import type { Timekeeper, AdvancePolicy } from "./timekeeper.js";

/** On whose behalf a wait is made: a scope, such as a bound device, or a file call. */
export interface Waiter {
  readonly signal: AbortSignal;
  readonly nonBlocking?: boolean | undefined;
}

/** What a wait needs to know of its waiter. */
export interface WaitContext {
  readonly time: Timekeeper;
  /** How the deadlines of its waits move time. */
  readonly advancePolicy: AdvancePolicy;
  /** Its device is suspended, so a wait without a time limit must not end. */
  readonly frozen: boolean;
  /** The error with which its waits must end, if they must. */
  interruption(): unknown;
  /**
   * Calls `check` when it is interrupted or thawed. `blocks` is set for a wait without a time limit.
   * Returns the function to call at the end of the wait.
   */
  watch(check: () => void, blocks: boolean): () => void;
}

/** The key under which a scope or file call keeps its context. Copies of this package share it. */
export const WAIT_CONTEXT: unique symbol = Symbol.for("plugbus.waitContext");

export function contextOf(waiter: Waiter): WaitContext {
  const given = waiter as (Partial<Waiter> & { [WAIT_CONTEXT]?: WaitContext }) | undefined;
  if (given?.[WAIT_CONTEXT]) return given[WAIT_CONTEXT];
  if (given?.signal) return signalContext(given.signal);
  throw new KernelError("EINVAL", "a wait needs the device or the file call as its first argument");
}

/** For a waiter of the user's own making, which has a signal but no clock. */
function signalContext(signal: AbortSignal): WaitContext {
  return {
    get time(): never {
      throw new KernelError("EINVAL", "only a scope or a file call can wait with a time limit");
    },
    advancePolicy: "never",
    frozen: false,
    interruption: (): unknown => (signal.aborted ? signal.reason : undefined),
    watch(check) {
      signal.addEventListener("abort", check);
      return () => signal.removeEventListener("abort", check);
    },
  };
}
