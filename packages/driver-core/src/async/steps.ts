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
  return runStepsWith(steps, advance);
}

export function runStepsWith<T>(steps: Steps<T>, step: typeof advance): MaybePromise<T> {
  const stack: Steps<unknown>[] = [steps];
  const outcome = step(stack, undefined, false);
  return (stack.length === 0 ? outcome : finish(stack, outcome, step)) as MaybePromise<T>;
}

async function finish(
  stack: Steps<unknown>[],
  outcome: unknown,
  step: typeof advance,
): Promise<unknown> {
  while (stack.length > 0) {
    let failed = false;
    try {
      outcome = await outcome;
    } catch (error) {
      failed = true;
      outcome = error;
    }
    outcome = step(stack, outcome, failed);
  }
  return outcome;
}

/** Returns the final result with the stack empty, or else the promise that the steps wait for. */
export function advance(stack: Steps<unknown>[], input: unknown, failed: boolean): unknown {
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    try {
      const step = failed ? top.throw(input) : top.next(input);
      failed = false;
      input = step.value;
      if (step.done) stack.pop();
      else if (isPromise(step.value)) return step.value;
      else stack.push(step.value);
    } catch (error) {
      stack.pop();
      failed = true;
      input = error;
    }
  }
  if (failed) throw input;
  return input;
}
