import { isPromise, type MaybePromise } from "@plugbus/revocable";
import { synchronous } from "../base/callbacks.js";
import { KernelError } from "../base/errors.js";
import type { Logger } from "../base/log.js";
import {
  ignoreFailure,
  ignoreOutcome,
  TrackedRegistration,
  undoneBy,
  type Registration,
} from "../base/registration.js";
import { andThen } from "../base/steps.js";
import type { Kernel } from "../kernel.js";
import { sleep, type SleepOptions } from "../time/wait.js";
import { WAIT_CONTEXT } from "../time/waiter.js";
import type { Entry, ReleaseAction } from "./entry.js";
import type { Lifetime } from "./lifetime.js";
import { Phase } from "./phase.js";
import type { Service } from "./services.js";

/** Something that a scope will release. Disposing it releases it early. */
export interface Held extends Registration {
  readonly label: string;
  /** Forgets it without running its release action. */
  cancel(): void;
}

export interface ReleaseOptions {
  /** Runs the action when teardown starts, before the driver's `remove`, to shut out users. */
  readonly first?: boolean;
  /** The live guards that the action waits for, to be named in a stall report. */
  readonly guards?: () => readonly string[];
}

/** Everything that a scope takes between `openGroup` and `close`. */
export interface ResourceGroup {
  close(): void;
  /** Releases the members that are still held, newest first, and gives their number. */
  release(): MaybePromise<number>;
}

const FIRST: ReleaseOptions = { first: true };

/**
 * An owner of resources: a bound device, a loaded module or the kernel. When it ends, what it holds
 * is released, newest first, each once, and to the end even if some releases fail.
 */
export abstract class Scope {
  readonly #lifetime: Lifetime;

  static {
    Object.defineProperty(this.prototype, WAIT_CONTEXT, {
      get(this: Scope) {
        return this.#lifetime;
      },
    });
  }

  /** @internal */
  protected constructor(lifetime: Lifetime) {
    this.#lifetime = lifetime;
  }

  get name(): string {
    return this.#lifetime.name;
  }

  get kernel(): Kernel {
    return this.#lifetime.runtime.kernel();
  }

  /** Writes to the kernel log under the owner's name. */
  get log(): Logger {
    return this.#lifetime.log;
  }

  /** Aborts as soon as teardown is asked for, even in the middle of a probe. */
  get signal(): AbortSignal {
    return this.#lifetime.signal;
  }

  /**
   * Resolves after the given time on the kernel's clock, and rejects with `ENODEV` if teardown is
   * requested first. It makes virtual time advance while a callback or a file call is in progress.
   */
  sleep(microseconds: number, options?: SleepOptions): Promise<void> {
    return sleep(this.#lifetime, microseconds, options);
  }

  /**
   * Runs `action` at teardown, and waits for a promise that it returns. If the scope has ended, the
   * action runs at once and this throws `ENODEV`, so nothing leaks either way.
   */
  onRelease(action: () => unknown, label = "an action", options?: ReleaseOptions): Held {
    return this.#hold(action, label, options);
  }

  /**
   * Disposes `resource` at teardown, and returns it. A registration of the kernel's own, such as a
   * device, leaves the scope by itself if it ends earlier.
   */
  use<T extends Disposable | AsyncDisposable>(resource: T, label?: string): T {
    const isTracked = resource instanceof TrackedRegistration;
    if (!isTracked && !isDisposable(resource)) {
      const message = `${this.name} cannot use what has no Symbol.dispose or Symbol.asyncDispose; await it if it is a promise, or else call onRelease`;
      throw new KernelError("EINVAL", message, { owner: this.name });
    }
    const { name } = resource as { name?: unknown };
    const held = this.#hold(
      isTracked ? resource : () => dispose(resource),
      label ?? (typeof name === "string" ? name : "a resource"),
    );
    if (isTracked) resource.cancelAtEnd(held);
    return resource;
  }

  /**
   * Takes something and holds it: `take` returns the action that gives it back. Once releasing has
   * begun this throws `ENODEV` without calling `take`.
   */
  acquire(label: string, take: () => () => unknown, options?: ReleaseOptions): Held {
    const lifetime = this.#lifetime;
    if (lifetime.hasReached(Phase.releasing)) throw lifetime.gone();
    lifetime.runtime.acquisitions.announce(this, label);
    const undo = synchronous(lifetime.settingTimers(take), "the take of acquire");
    const entry = lifetime.add(label, undo, options);
    // `take` itself may have caused the teardown.
    if (lifetime.hasReached(Phase.closed)) throw rollBack(entry, lifetime.gone());
    return entry;
  }

  /** Starts a group, so that part of what the scope holds can be released together. */
  openGroup(): ResourceGroup {
    const lifetime = this.#lifetime;
    const start = lifetime.nextSerial;
    let end = Infinity;
    return {
      close() {
        end = Math.min(end, lifetime.nextSerial);
      },
      release() {
        this.close();
        const members = lifetime.group(start, end);
        const count = members.filter(({ isHeld }) => isHeld).length;
        return andThen(lifetime.releaseEarly(members), () => count);
      },
    };
  }

  /**
   * Runs `take`, and releases what it took if it throws. Otherwise this returns its result as a
   * registration, and disposing that releases the same things early.
   */
  allOrNothing<T extends object>(take: () => T): Registration & T {
    const group = this.openGroup();
    try {
      const result = take();
      if (isPromise(result)) {
        ignoreOutcome(result);
        throw new KernelError("EINVAL", "allOrNothing cannot wait; use openGroup across an await");
      }
      group.close();
      return Object.assign(
        undoneBy(() => group.release()),
        result,
      );
    } catch (error) {
      ignoreFailure(() => group.release());
      throw error;
    }
  }

  /** Offers a service until teardown. A device's service appears once its probe has succeeded. */
  provide<T>(service: Service<T>, instance: NoInfer<T>): Held {
    const lifetime = this.#lifetime;
    const offer = (): (() => unknown) => lifetime.runtime.services.add(service, instance, lifetime);
    return this.acquire(service.name, offer, FIRST);
  }

  #hold(action: ReleaseAction, label: string, options?: ReleaseOptions): Held {
    const lifetime = this.#lifetime;
    const entry = lifetime.add(label, action, options);
    try {
      if (lifetime.hasReached(Phase.closed)) throw lifetime.gone();
      lifetime.runtime.acquisitions.announce(this, label);
      return entry;
    } catch (error) {
      throw rollBack(entry, error);
    }
  }
}

/** The state behind a scope, for the layers that build on scopes. */
export function lifetimeOf(scope: Scope): Lifetime {
  const lifetime = (scope as { [WAIT_CONTEXT]?: Lifetime } | undefined)?.[WAIT_CONTEXT];
  if (lifetime?.runtime) return lifetime;
  throw new KernelError("EINVAL", "the owner must be a bound device, a module or the kernel");
}

/**
 * Releases a resource that the scope could not take, and returns the reason for the caller to
 * throw.
 */
function rollBack(entry: Entry, reason: unknown): unknown {
  ignoreFailure(() => entry.dispose());
  return reason;
}

function isDisposable(resource: unknown): boolean {
  const forms = resource as Partial<Registration> | null | undefined;
  return typeof (forms?.[Symbol.asyncDispose] ?? forms?.[Symbol.dispose]) === "function";
}

function dispose(resource: Disposable | AsyncDisposable): unknown {
  const forms = resource as Partial<Registration>;
  // A registration's `dispose` is preferred, since it returns a promise only if it has to wait.
  if (forms.dispose && Symbol.dispose in forms && Symbol.asyncDispose in forms) {
    return forms.dispose();
  }
  return (forms[Symbol.asyncDispose] ?? forms[Symbol.dispose])?.call(resource);
}
