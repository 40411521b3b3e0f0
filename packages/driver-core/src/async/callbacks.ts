import { isPromise } from "@plugbus/revocable";
import type { Lifetime } from "../scope/lifetime.js";

/** Carries a value across `await`, as Node's `AsyncLocalStorage` does. */
export interface AsyncContext {
  run<Result>(store: unknown, callback: () => Result): Result;
  getStore(): unknown;
}

/** One run of a callback, as an asynchronous context carries it. */
class Call {
  readonly owner: Lifetime;
  readonly serial: number;

  constructor(owner: Lifetime, serial: number) {
    this.owner = owner;
    this.serial = serial;
  }
}

/**
 * Runs the code of drivers and modules, and tells whose code is making a request. Past a
 * callback's first `await` that takes an asynchronous context; without one it is a guess.
 */
export class Callbacks {
  /** How many have been started. */
  started = 0;
  /** The innermost such code on the call stack is a release action. */
  inRelease = false;
  readonly #context: AsyncContext | undefined;

  constructor(context: AsyncContext | undefined) {
    this.#context = context;
  }

  run(owner: Lifetime, step: string, callback: () => unknown): unknown {
    const { inRelease } = this;
    let result: unknown;
    owner.step = step;
    owner.stepSerial = ++this.started;
    owner.onStack = true;
    this.inRelease = false;
    try {
      const context = this.#context;
      result = context ? context.run(new Call(owner, owner.stepSerial), callback) : callback();
    } finally {
      this.inRelease = inRelease;
      owner.onStack = false;
      if (!isPromise(result)) owner.step = undefined;
    }
    return isPromise(result)
      ? Promise.resolve(result).finally(() => (owner.step = undefined))
      : result;
  }

  runRelease(owner: Lifetime, action: () => unknown): unknown {
    const { inRelease } = this;
    const { onStack } = owner;
    // An early release does not hold the owner's turn, so it may wait for the owner.
    owner.onStack ||= owner.phase !== "open";
    this.inRelease = true;
    try {
      return action();
    } finally {
      this.inRelease = inRelease;
      owner.onStack = onStack;
    }
  }

  /** The running code is certainly the owner's callback. */
  isInside(owner: Lifetime): boolean {
    return owner.onStack || (this.#context !== undefined && this.suspects()(owner));
  }

  mayBeInside(owner: Lifetime): boolean {
    return owner.onStack || this.suspects()(owner);
  }

  /**
   * A test, for now or later, of whether an owner is still in a callback that the running code may
   * belong to. A callback that was not among the first `started` is too young for that.
   */
  suspects(started: number = this.started): (owner: Lifetime) => boolean {
    if (!this.#context)
      return ({ step, stepSerial }) => step !== undefined && stepSerial <= started;
    const call = this.#context.getStore();
    return (owner) =>
      call instanceof Call &&
      call.owner === owner &&
      owner.step !== undefined &&
      owner.stepSerial === call.serial;
  }
}
