import { isPromise, type MaybePromise } from "@plugbus/revocable";

/**
 * Work that is synchronous until it meets a promise. It yields a promise to wait for it, or other
 * steps to run them without deepening the call stack.
 */
export type Steps<T = void> = Generator<Promise<unknown> | Steps<unknown>, T, unknown>;

/** The `await` of {@link Steps}: `const value = yield* wait(callback())`. */
export function* wait<T>(value: MaybePromise<T>): Steps<T> {
  return isPromise(value) ? ((yield value) as T) : value;
}

/** Calls `next` with a value: at once, or when its promise resolves. */
export function andThen<T, R>(
  value: MaybePromise<T>,
  next: (value: T) => MaybePromise<R>,
): MaybePromise<R> {
  return isPromise(value) ? Promise.resolve(value).then(next) : next(value);
}

/** Runs steps to their end. No promise is made unless one of them has to wait. */
export function runSteps<T>(steps: Steps<T>): MaybePromise<T> {
  return new Task(steps).run();
}

/** Steps in progress, with their own stack. */
export class Task<T> {
  /** The promise that it is paused for. */
  waitingFor: Promise<unknown> | undefined;
  readonly #stack: Steps<unknown>[];

  constructor(steps: Steps<T>) {
    this.#stack = [steps];
  }

  run(): MaybePromise<T> {
    const result = this.advance(undefined, false);
    return this.#stack.length === 0 ? (result as T) : this.#finish();
  }

  /** Runs until the steps pause or end, and in the second case gives their result. */
  protected advance(input: unknown, failed: boolean): unknown {
    const stack = this.#stack;
    this.waitingFor = undefined;
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      try {
        const step = failed ? top.throw(input) : top.next(input);
        failed = false;
        input = step.value;
        if (step.done) {
          stack.pop();
        } else if (isPromise(step.value)) {
          this.waitingFor = step.value;
          return undefined;
        } else {
          stack.push(step.value);
        }
      } catch (error) {
        stack.pop();
        failed = true;
        input = error;
      }
    }
    if (failed) throw input;
    return input;
  }

  async #finish(): Promise<T> {
    let outcome: unknown;
    while (this.#stack.length > 0) {
      let failed = false;
      try {
        outcome = await this.waitingFor;
      } catch (error) {
        failed = true;
        outcome = error;
      }
      outcome = this.advance(outcome, failed);
    }
    return outcome as T;
  }
}
