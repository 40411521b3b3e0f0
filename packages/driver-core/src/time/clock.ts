import { KernelError } from "../base/errors.js";

export interface PendingTimer {
  readonly due: number;
}

/**
 * A kernel's time, in microseconds. A host's `Clock` fits it. With `now` alone it only stamps the
 * log, and sleeps and time-outs take real time.
 */
export interface KernelClock {
  now(): number;
  /** Runs `callback` once after the given time. A deferrable timer is left out of `pendingTimers`. */
  schedule?(
    microseconds: number,
    callback: () => void,
    options?: { readonly deferrable?: boolean | undefined },
  ): Disposable;
  /** Lets time pass, running the timers that fall due on the way. */
  delay?(microseconds: number): void;
  /** Lets at most `limit` pass, and returns early once a timer or an interrupt handler has run. */
  idle?(limit: number): unknown;
  /** The timers that have yet to run. Each is the same object for as long as it is pending. */
  pendingTimers?(): readonly PendingTimer[];
}

/** A longer delay makes `setTimeout` fire at once. */
export const MAX_TIMEOUT_MILLISECONDS: number = 2 ** 31 - 1;

export function checkDuration(what: string, microseconds: number): void {
  if (Number.isFinite(microseconds) && microseconds >= 0) return;
  const message = `${what} must be 0 or more microseconds, not ${microseconds}`;
  throw new KernelError("EINVAL", message, { microseconds });
}

/** Returns the function that cancels the timer. */
export function startRealTimer(microseconds: number, callback: () => void): () => void {
  let timer: ReturnType<typeof setTimeout>;
  const start = (milliseconds: number): void => {
    const rest = milliseconds - MAX_TIMEOUT_MILLISECONDS;
    timer =
      rest > 0
        ? setTimeout(() => start(rest), MAX_TIMEOUT_MILLISECONDS)
        : setTimeout(callback, milliseconds);
  };
  start(Math.ceil(microseconds / 1000));
  return () => clearTimeout(timer);
}
