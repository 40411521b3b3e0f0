import type { MaybePromise } from "@plugbus/revocable";
import { TrackedRegistration } from "../base/registration.js";
import { Call } from "../scheduling/calls.js";
import type { Lifetime } from "./lifetime.js";
import type { Held, ReleaseOptions } from "./scope.js";

/** A user's function, or one of the kernel's own registrations, which is disposed. */
export type ReleaseAction = (() => unknown) | TrackedRegistration;

export interface EntryOptions extends ReleaseOptions {
  /**
   * Runs in the first half of the teardown, `Lifetime.stop`. The action itself still runs in its
   * usual order.
   */
  readonly onStop?: () => void;
}

/**
 * One release action. Entries form a doubly linked list, so that removing one takes constant time.
 */
export class Entry extends TrackedRegistration implements Held {
  readonly label: string;
  readonly serial: number;
  readonly options: EntryOptions | undefined;
  older: Entry | undefined;
  newer: Entry | undefined;
  /** The action until it starts, then its call, and nothing once the entry has left the list. */
  action: ReleaseAction | Call | undefined;
  readonly #lifetime: Lifetime;

  constructor(
    lifetime: Lifetime,
    serial: number,
    label: string,
    action: ReleaseAction,
    options: EntryOptions | undefined,
  ) {
    super();
    this.#lifetime = lifetime;
    this.serial = serial;
    this.label = label;
    this.action = action;
    this.options = options;
  }

  get isHeld(): boolean {
    return this.action !== undefined && !(this.action instanceof Call);
  }

  dispose(): MaybePromise<void> {
    const { action } = this;
    if (!(action instanceof Call)) return action && this.#lifetime.releaseEarly([this]);
    // An action that disposes its own entry cannot wait for itself.
    if (!action.onStack) return action.changed();
  }

  cancel(): void {
    if (this.isHeld) this.#lifetime.unlink(this);
  }
}
