import { Revocable, type RevocableOptions } from "@plugbus/revocable";
import { KernelError } from "../base/errors.js";
import { andFinally } from "../base/steps.js";
import type { EntryOptions } from "./entry.js";
import type { Lifetime } from "./lifetime.js";
import { Phase } from "./phase.js";
import { lifetimeOf, type Held, type Scope } from "./scope.js";

/** A revocable value that unbind revokes. Only `BoundDevice.revocable` makes one. */
export interface Devres<T> extends Revocable<T> {
  /**
   * For the driver's own code, which needs no guard. It still works in `remove`, when other users
   * have been shut out, and throws once the value's own release has begun.
   */
  readonly value: T;
}

/**
 * Shuts out users when its owner's teardown begins, and is destroyed in order with the owner's
 * other resources.
 */
export class ScopedRevocable<T> extends Revocable<T> implements Devres<T> {
  readonly #owner: Lifetime;
  #isReadingValue = false;

  constructor(owner: Scope, value: T, options: RevocableOptions<T>) {
    const name = options.name ?? `a value of ${owner.name}`;
    let held: Held | undefined = undefined;
    // A value that is revoked early must not stay on its owner's list.
    const destroy = (dying: T): unknown =>
      andFinally(
        () => options.destroy?.(dying),
        () => held?.cancel(),
      );
    super(value, { name, destroy });
    this.#owner = lifetimeOf(owner);
    const release: EntryOptions = { onStop: () => this.shut(), guards: () => this.holders };
    held = owner.onRelease(() => this.revoke(), name, release);
    if (this.#owner.hasReached(Phase.stopping)) this.shut();
  }

  get value(): T {
    this.#isReadingValue = true;
    const guard = this.tryAccess();
    this.#isReadingValue = false;
    if (!guard) throw new KernelError("ENODEV", `${this.name} has been revoked`);
    const { value } = guard;
    guard.drop();
    return value;
  }

  protected override admitsWhileShut(): boolean {
    return this.#isReadingValue || this.#owner.runtime.calls.current?.owner === this.#owner;
  }
}
