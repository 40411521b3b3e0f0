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

/** Calls `action`, and then `cleanUp` when it has thrown, returned, or its promise has settled. */
export function andFinally<T>(action: () => MaybePromise<T>, cleanUp: () => void): MaybePromise<T> {
  let result: MaybePromise<T> | undefined;
  try {
    result = action();
    return isPromise(result) ? whenSettled(result, cleanUp) : result;
  } finally {
    if (!isPromise(result)) cleanUp();
  }
}

/** Like `promise.finally(cleanUp)`, which would take three turns of the microtask queue for one. */
export function whenSettled<T>(promise: Promise<T>, cleanUp: () => void): Promise<T> {
  return Promise.resolve(promise).then(
    (value) => {
      cleanUp();
      return value;
    },
    (error: unknown) => {
      cleanUp();
      throw error;
    },
  );
}

/** A coroutine: running `Steps`, with an explicit stack of the nested ones. */
export class Task<T> {
  /** The promise that the task is paused for. */
  protected waitingFor: Promise<unknown> | undefined;
  /** The innermost steps. It is undefined once the task has ended. */
  #top: Steps<unknown> | undefined;
  #below: Steps<unknown>[] | undefined;

  constructor(steps: Steps<T>) {
    this.#top = steps;
  }

  run(): MaybePromise<T> {
    const result = this.advance(undefined, false);
    return this.#top ? this.#finish() : (result as T);
  }

  /** Runs until the steps pause or end, and in the second case gives their result. */
  protected advance(input: unknown, failed: boolean): unknown {
    this.waitingFor = undefined;
    for (let top = this.#top; top; top = this.#top) {
      try {
        const step = failed ? top.throw(input) : top.next(input);
        failed = false;
        input = step.value;
        if (step.done) {
          this.#top = this.#below?.pop();
        } else if (isPromise(step.value)) {
          this.waitingFor = step.value;
          return undefined;
        } else {
          (this.#below ??= []).push(top);
          this.#top = step.value;
        }
      } catch (error) {
        this.#top = this.#below?.pop();
        failed = true;
        input = error;
      }
    }
    if (failed) throw input;
    return input;
  }

  async #finish(): Promise<T> {
    let outcome: unknown;
    while (this.#top) {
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
