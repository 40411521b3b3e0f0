/** Time in microseconds since power-on. On a virtual PC it moves only through `delay`. */
export interface Clock {
  now(): number;
  /** Lets time pass, running the timers that fall due on the way. */
  delay(microseconds: number): void;
  /** Runs `callback` once after the given time. Disposing the result cancels it. */
  schedule(microseconds: number, callback: () => void): Disposable;
}
