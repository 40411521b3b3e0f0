import { RevocableError } from "./error.js";
import { GuardList, LiveGuard } from "./guard.js";
import { consumerHandle, type Guard, type RevocableHandle } from "./handle.js";
import { isPromise, type MaybePromise } from "./maybe-promise.js";

export interface RevocableOptions<T> {
  /** What errors call the value. */
  readonly name?: string | undefined;
  /** Runs once, after the last guard has gone. A promise that it returns is waited for. */
  readonly destroy?: ((value: T) => unknown) | undefined;
}

const UNNAMED = "an unnamed guard";

/**
 * The provider's side of a value that can be taken away from its users. Nobody reaches the value
 * once revocation has started, and it is not destroyed while somebody is using it.
 */
export class Revocable<T> implements RevocableHandle<T>, AsyncDisposable {
  readonly name: string;
  readonly #destroy: ((value: T) => unknown) | undefined;
  #value: T | undefined;
  #revoked = false;
  #ended = false;
  readonly #guards = new GuardList<T>();
  #listeners: Set<() => void> | undefined;
  #abort: AbortController | undefined;
  #handle: RevocableHandle<T> | undefined;

  #lateRevokers: (() => void)[] | undefined;

  constructor(value: T, options: RevocableOptions<T> = {}) {
    this.name = options.name ?? "the value";
    this.#value = value;
    this.#destroy = options.destroy;
  }

  get revoked(): boolean {
    return this.#revoked;
  }

  /** What to give to consumers. */
  get handle(): RevocableHandle<T> {
    return (this.#handle ??= consumerHandle(this));
  }

  /** The names of the live guards: those whom `revoke` waits for. */
  get holders(): string[] {
    return this.#guards.holders();
  }

  get signal(): AbortSignal {
    if (!this.#abort) {
      const abort = (this.#abort = new AbortController());
      this.onRevoke(() => abort.abort(this.#gone()));
    }
    return this.#abort.signal;
  }

  tryAccess(holder: string = UNNAMED): Guard<T> | undefined {
    return this.#revoked ? undefined : this.#guard(holder);
  }

  tryWith<R>(use: (value: T) => R, holder?: string): R | undefined {
    return this.#revoked ? undefined : this.with(use, holder);
  }

  with<R>(use: (value: T) => R, holder?: string): R {
    if (this.#revoked) throw this.#gone();
    const guards = this.#guards;
    guards.callbacks++;
    try {
      const result = use(this.#value as T);
      return isPromise(result) ? (this.#guardUntil(result, holder ?? use.name) as R) : result;
    } finally {
      guards.callbacks--;
      guards.checkIdle();
    }
  }

  onRevoke(listener: () => void): Disposable {
    const entry = (): void => listener();
    if (this.#revoked) listener();
    else (this.#listeners ??= new Set()).add(entry);
    return { [Symbol.dispose]: () => void this.#listeners?.delete(entry) };
  }

  /**
   * Shuts out new users at once, waits for the live guards and destroys the value. Gives true to
   * the caller that did it, who also gets any error; other callers wait for the same end and get
   * false. With no guard live and a synchronous destructor, all is over when it returns.
   */
  revoke(): MaybePromise<boolean> {
    if (this.#ended) return false;
    if (this.#revoked) {
      return new Promise((resolve) => (this.#lateRevokers ??= []).push(() => resolve(false)));
    }
    this.#revoked = true;
    const errors = this.#notify();
    if (this.#guards.idle) return this.#destroyValue(errors);
    return new Promise<void>((resolve) => (this.#guards.onIdle = resolve)).then(() =>
      this.#destroyValue(errors),
    );
  }

  /** Revokes without waiting for users: while a guard is live it throws `EBUSY` and does nothing. */
  revokeNow(): MaybePromise<boolean> {
    if (!this.#guards.idle) {
      throw new RevocableError("EBUSY", `${this.name} is held by ${this.holders.join(", ")}`);
    }
    return this.revoke();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.revoke();
  }

  #gone(): RevocableError {
    return new RevocableError("ENODEV", `${this.name} has been revoked`);
  }

  #guard(holder: string): Guard<T> {
    return new LiveGuard(this.#value as T, holder, this.#guards);
  }

  #guardUntil<R>(result: Promise<R>, holder: string): Promise<R> {
    const guard = this.#guard(holder || UNNAMED);
    return Promise.resolve(result).finally(() => guard.drop());
  }

  #notify(): unknown[] {
    const errors: unknown[] = [];
    for (const listener of this.#listeners ?? []) {
      try {
        listener();
      } catch (error) {
        errors.push(error);
      }
    }
    this.#listeners = undefined;
    return errors;
  }

  #destroyValue(errors: unknown[]): MaybePromise<true> {
    const value = this.#value as T;
    this.#value = undefined;
    try {
      const destroying = this.#destroy?.(value);
      if (isPromise(destroying)) {
        return Promise.resolve(destroying).then(
          () => this.#end(errors),
          (error: unknown) => this.#end([...errors, error]),
        );
      }
    } catch (error) {
      errors.push(error);
    }
    return this.#end(errors);
  }

  #end(errors: unknown[]): true {
    this.#ended = true;
    for (const wake of this.#lateRevokers?.splice(0) ?? []) wake();
    if (errors.length > 1) throw new AggregateError(errors, `revoking ${this.name} failed`);
    if (errors.length === 1) throw errors[0];
    return true;
  }
}
