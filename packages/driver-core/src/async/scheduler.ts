import { isPromise, type MaybePromise } from "@plugbus/revocable";
import { advance, runStepsWith, type Steps } from "./steps.js";

/**
 * Runs a kernel's work and knows when there is none left. Follow-up jobs wait in a queue until the
 * outermost operation pauses or ends, so a chain of any length needs no recursion.
 */
export class Scheduler {
  readonly #onError: (error: unknown) => void;
  #depth = 0;
  #jobs: (() => void)[] = [];
  #unfinished = 0;
  #settlers: (() => void)[] = [];

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
  }

  run<T>(steps: Steps<T>): MaybePromise<T> {
    const result = runStepsWith(steps, this.#advance);
    if (isPromise(result)) {
      this.#unfinished++;
      result.then(this.#finished, this.#finished);
    }
    return result;
  }

  /** Runs steps that nobody waits for. */
  start(steps: Steps<unknown>): void {
    try {
      const result = this.run(steps);
      if (isPromise(result)) result.catch(this.#onError);
    } catch (error) {
      this.#onError(error);
    }
  }

  later(job: () => void): void {
    this.#jobs.push(job);
    if (this.#depth === 0) this.#drain();
  }

  settle(): MaybePromise<void> {
    if (this.#unfinished === 0) return;
    return new Promise((resolve) => this.#settlers.push(resolve));
  }

  readonly #advance: typeof advance = (stack, input, failed) => {
    this.#depth++;
    try {
      return advance(stack, input, failed);
    } finally {
      if (--this.#depth === 0) this.#drain();
    }
  };

  readonly #finished = (): void => {
    if (--this.#unfinished > 0) return;
    for (const resolve of this.#settlers.splice(0)) resolve();
  };

  #drain(): void {
    this.#depth++;
    while (this.#jobs.length > 0) {
      const jobs = this.#jobs;
      this.#jobs = [];
      for (const job of jobs) job();
    }
    this.#depth--;
  }
}
