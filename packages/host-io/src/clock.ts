/** Time in microseconds since power-on. On a virtual PC it moves only through `delay` and `idle`. */
export interface Clock {
  now(): number;
  /** Lets time pass, running the timers that fall due on the way. */
  delay(microseconds: number): void;
  /**
   * Runs `callback` once after the given time. Disposing the result cancels it. A `deferrable` timer,
   * such as a watchdog's or a periodic poll, is one that no caller is taken to be waiting for.
   */
  schedule(
    microseconds: number,
    callback: () => void,
    options?: { readonly deferrable?: boolean | undefined },
  ): Disposable;
  /**
   * Halts the processor: lets at most `limit` pass, and returns early once a timer has run or an
   * interrupt has been delivered. The kernel calls it in a loop while something waits for time, and
   * waits for a promise that it returns. Without it, the kernel calls `delay` a millisecond at a time.
   */
  idle?(limit: number): void | Promise<void>;
  /**
   * The timers that have yet to run and are not deferrable, each as the same object every time. With
   * it, the kernel moves time on for a probe or file call that waits for a timer that it set itself.
   */
  pendingTimers?(): readonly { readonly due: number }[];
}
