import { revokedError } from "./error.js";

/** Keeps a value alive until it is dropped. It may be held across an `await`. */
export interface Guard<T> extends Disposable {
  /** Throws once the guard has been dropped. */
  readonly value: T;
  /** Lets go of the value. Dropping twice does nothing. */
  drop(): void;
}

/** A consumer's side of a revocable value: it can use the value, but not revoke it. */
export interface RevocableHandle<T> {
  /** True from the moment that revocation starts. */
  readonly revoked: boolean;
  /** Aborts when revocation starts, so that a user who is blocked can give up its guard. */
  readonly signal: AbortSignal;
  /** A guard, or nothing once revoked. `holder` names the guard in stall reports. */
  tryAccess(holder?: string): Guard<T> | undefined;
  /**
   * Calls `use` under a guard and returns its result, or nothing once revoked. If the result is a
   * promise, the guard lasts until it settles.
   */
  tryWith<R>(use: (value: T) => R, holder?: string): R | undefined;
  /** Like `tryWith`, but throws `ENODEV` once revoked. */
  with<R>(use: (value: T) => R, holder?: string): R;
  /**
   * Calls `listener` when revocation starts, or at once if it has. Revocation waits for a promise
   * that the listener returns, and reports its rejection as it would a throw.
   */
  onRevoke(listener: () => unknown): Disposable;
}

/** A separate object, so that no cast gets a consumer to `revoke`. */
export function consumerHandle<T>(provider: RevocableHandle<T>, name: string): RevocableHandle<T> {
  return {
    get revoked() {
      return provider.revoked;
    },
    get signal() {
      return provider.signal;
    },
    tryAccess: (holder) => (provider.revoked ? undefined : provider.tryAccess(holder)),
    tryWith: (use, holder) => (provider.revoked ? undefined : provider.with(use, holder)),
    with(use, holder) {
      if (provider.revoked) throw revokedError(name);
      return provider.with(use, holder);
    },
    onRevoke: (listener) => provider.onRevoke(listener),
  };
}
