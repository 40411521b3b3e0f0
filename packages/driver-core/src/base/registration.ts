import { isPromise, type MaybePromise } from "@plugbus/revocable";
import { andFinally, andThen } from "./steps.js";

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

interface Holder {
  cancel(): void;
}

/**
 * A registration that removes itself from the scopes that hold it when it ends, for whatever
 * reason.
 */
export abstract class TrackedRegistration extends Registration {
  #holder: Holder | "ended" | undefined;

  /** Cancels `holder` when this has ended, or at once if it already has. */
  cancelAtEnd(holder: Holder): void {
    const earlier = this.#holder;
    if (earlier === "ended") holder.cancel();
    else this.#holder = earlier ? both(earlier, holder) : holder;
  }

  markEnded(): void {
    const holder = this.#holder;
    this.#holder = "ended";
    if (holder !== "ended") holder?.cancel();
  }
}

function both(first: Holder, second: Holder): Holder {
  return {
    cancel() {
      first.cancel();
      second.cancel();
    },
  };
}

class UndoOnce extends TrackedRegistration {
  #undo: (() => unknown) | undefined;
  #undoing: MaybePromise<void> = undefined;

  constructor(undo: () => unknown) {
    super();
    this.#undo = undo;
  }

  dispose(): MaybePromise<void> {
    const undo = this.#undo;
    if (!undo) return this.#undoing;
    this.#undo = undefined;
    const undoing = andFinally(undo, () => this.markEnded());
    return (this.#undoing = andThen(undoing, () => undefined));
  }
}

/** A registration that runs `undo` the first time that it is disposed. */
export function undoneBy(undo: () => unknown): Registration {
  return new UndoOnce(undo);
}

/** For work that no caller can wait for, and whose failure is logged elsewhere. */
export function ignoreOutcome(work: unknown): void {
  if (isPromise(work)) work.then(undefined, () => undefined);
}

/** For clean-up on an error path, where a second error must not replace the first. */
export function ignoreFailure(cleanUp: () => unknown): void {
  try {
    ignoreOutcome(cleanUp());
  } catch {
    // The scope that ran the clean-up has logged the error.
  }
}
