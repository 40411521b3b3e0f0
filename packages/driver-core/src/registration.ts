import { isPromise, type MaybePromise } from "@plugbus/revocable";
import { andThen } from "./async/steps.js";

/** Something that stays in force until it is disposed. It works with `using` and `await using`. */
export abstract class Registration implements Disposable, AsyncDisposable {
  /** Undoes it. Gives a promise only if something has to be waited for. */
  abstract dispose(): MaybePromise<void>;

  [Symbol.dispose](): void {
    ignoreOutcome(this.dispose());
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.dispose();
  }
}

class UndoOnce extends Registration {
  #undo: (() => unknown) | undefined;
  #undoing: MaybePromise<void> = undefined;

  constructor(undo: () => unknown) {
    super();
    this.#undo = undo;
  }

  dispose(): MaybePromise<void> {
    const undo = this.#undo;
    this.#undo = undefined;
    if (undo) this.#undoing = andThen(undo(), () => undefined);
    return this.#undoing;
  }
}

/** A registration that runs `undo` the first time that it is disposed. */
export function undoneBy(undo: () => unknown): Registration {
  return new UndoOnce(undo);
}

/** For work that nobody can wait for and whose failures reach the log anyway. */
export function ignoreOutcome(work: unknown): void {
  if (isPromise(work)) work.then(undefined, () => undefined);
}

/** For clean-up on the way out with an error, which a second error must not replace. */
export function ignoreFailure(cleanUp: () => unknown): void {
  try {
    ignoreOutcome(cleanUp());
  } catch {
    // It has been logged.
  }
}
