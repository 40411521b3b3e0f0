import { RevocableError, revokedError } from "./error.js";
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
  /** While it is `shut`, new users are refused, but `revoke` has yet to be called. */
  #state: "open" | "shut" | "revoking" | "ended" = "open";
  readonly #guards = new GuardList<T>();
  #listeners: Set<() => unknown> | undefined;
  /** The failures of listeners and of the destructor, for the caller of `revoke`. */
  #errors: unknown[] | undefined;
  #pendingListeners: Promise<unknown>[] | undefined;
  #abort: AbortController | undefined;
  #handle: RevocableHandle<T> | undefined;
  #lateRevokers: (() => void)[] | undefined;

  constructor(value: T, options: RevocableOptions<T> = {}) {
    this.name = options.name ?? "the value";
    this.#value = value;
    this.#destroy = options.destroy;
  }

  get revoked(): boolean {
    return this.#state !== "open";
  }

  /** What to give to consumers. */
  get handle(): RevocableHandle<T> {
    return (this.#handle ??= consumerHandle(this, this.name));
  }

  /** The names of the live guards: those whom `revoke` waits for. */
  get holders(): string[] {
    return this.#guards.holders();
  }

  get signal(): AbortSignal {
    if (!this.#abort) {
      const abort = (this.#abort = new AbortController());
      this.onRevoke(() => abort.abort(revokedError(this.name)));
    }
    return this.#abort.signal;
  }

  tryAccess(holder: string = UNNAMED): Guard<T> | undefined {
    return this.#admits() ? this.#guard(holder) : undefined;
  }

  tryWith<R>(use: (value: T) => R, holder?: string): R | undefined {
    return this.#admits() ? this.with(use, holder) : undefined;
  }

  with<R>(use: (value: T) => R, holder?: string): R {
    if (!this.#admits()) throw revokedError(this.name);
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

  onRevoke(listener: () => unknown): Disposable {
    const entry = (): unknown => listener();
    if (this.revoked) this.#follow(listener());
    else (this.#listeners ??= new Set()).add(entry);
    return { [Symbol.dispose]: () => void this.#listeners?.delete(entry) };
  }

  /**
   * Shuts out new users at once, waits for the live guards and destroys the value. Gives true to
   * the caller that did it, who also gets any error; other callers wait for the same end and get
   * false. With no guard live and a synchronous destructor, all is over when it returns.
   */
  revoke(): MaybePromise<boolean> {
    if (this.#state === "ended") return false;
    if (this.#state === "revoking") {
      return new Promise((resolve) => (this.#lateRevokers ??= []).push(() => resolve(false)));
    }
    this.#state = "revoking";
    this.#notify();
    const listeners = this.#pendingListeners;
    if (this.#guards.idle && !listeners) return this.#destroyValue();
    const revoking = this.#destroyAfterUsers(listeners);
    // A caller who held no guard expects no promise, and a listener must not crash that caller.
    if (listeners) revoking.catch(() => undefined);
    return revoking;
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

  /** The first half of `revoke`, for a subclass: refuses new users and tells the listeners. */
  protected shut(): void {
    if (this.#state === "open") this.#state = "shut";
    this.#notify();
  }

  /** Lets a subclass admit the provider's own code between `shut` and `revoke`. Handles stay shut. */
  protected admitsWhileShut(): boolean {
    return false;
  }

  #admits(): boolean {
    return this.#state === "open" || (this.#state === "shut" && this.admitsWhileShut());
  }

  #guard(holder: string): Guard<T> {
    return new LiveGuard(this.#value as T, holder, this.#guards);
  }

  #guardUntil<R>(result: Promise<R>, holder: string): Promise<R> {
    const guard = this.#guard(holder || UNNAMED);
    return Promise.resolve(result).finally(() => guard.drop());
  }

  #notify(): void {
    const listeners = this.#listeners;
    for (const listener of listeners ?? []) {
      listeners?.delete(listener);
      try {
        this.#follow(listener());
      } catch (error) {
        this.#fail(error);
      }
    }
  }

  /** Treats the rejection of an asynchronous listener as its throw. */
  #follow(result: unknown): void {
    if (!isPromise(result)) return;
    const ended = Promise.resolve(result).catch((error: unknown) => this.#fail(error));
    if (this.#state !== "ended") (this.#pendingListeners ??= []).push(ended);
  }

  #fail(error: unknown): void {
    if (this.#state !== "ended") (this.#errors ??= []).push(error);
  }

  async #destroyAfterUsers(listeners: Promise<unknown>[] | undefined): Promise<true> {
    if (!this.#guards.idle) await new Promise<void>((resolve) => (this.#guards.onIdle = resolve));
    if (listeners) await Promise.all(listeners);
    return this.#destroyValue();
  }

  #destroyValue(): MaybePromise<true> {
    const value = this.#value as T;
    this.#value = undefined;
    try {
      const destroying = this.#destroy?.(value);
      if (isPromise(destroying)) {
        return Promise.resolve(destroying)
          .catch((error: unknown) => this.#fail(error))
          .then(() => this.#end());
      }
    } catch (error) {
      this.#fail(error);
    }
    return this.#end();
  }

  #end(): true {
    const errors = this.#errors ?? [];
    this.#state = "ended";
    this.#errors = this.#pendingListeners = undefined;
    for (const wake of this.#lateRevokers?.splice(0) ?? []) wake();
    if (errors.length > 1) throw new AggregateError(errors, `revoking ${this.name} failed`);
    if (errors.length === 1) throw errors[0];
    return true;
  }
}
