import { isPromise, type MaybePromise } from "@plugbus/revocable";
import { andThen } from "../async/steps.js";
import { KernelError } from "../errors.js";
import type { Logger } from "../events/log.js";
import type { Kernel } from "../kernel.js";
import { ignoreFailure, ignoreOutcome, undoneBy, type Registration } from "../registration.js";
import type { Lifetime } from "./lifetime.js";
import type { Service } from "./services.js";

/** Something that a scope will release. Disposing it releases it early. */
export interface Held extends Registration {
  readonly label: string;
  /** Forgets it without running its release action. */
  cancel(): void;
}

export interface ReleaseOptions {
  /** Run as teardown starts, ahead of the driver's `remove`: for shutting out users. */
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

  /** @internal */
  protected constructor(lifetime: Lifetime) {
    this.#lifetime = lifetime;
  }

  get name(): string {
    return this.#lifetime.name;
  }

  get kernel(): Kernel {
    return this.#lifetime.core.kernel;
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
   * Runs `action` at teardown, and waits for a promise that it returns. If the scope has ended, the
   * action runs at once and this throws `ENODEV`, so nothing leaks either way.
   */
  onRelease(action: () => unknown, label = "an action", options?: ReleaseOptions): Held {
    const lifetime = this.#lifetime;
    const entry = lifetime.add(label, action, options);
    try {
      if (lifetime.phase === "closed") throw lifetime.gone();
      lifetime.core.announceAcquisition(this, label);
    } catch (error) {
      ignoreFailure(() => entry.dispose());
      throw error;
    }
    return entry;
  }

  /** Disposes `resource` at teardown, and returns it. */
  use<T extends Disposable | AsyncDisposable>(resource: T, label?: string): T {
    if (!isDisposable(resource)) {
      const message = `${this.name} cannot use what has no Symbol.dispose or Symbol.asyncDispose; await it if it is a promise, or else call onRelease`;
      throw new KernelError("EINVAL", message, { owner: this.name });
    }
    const { name } = resource as { name?: unknown };
    this.onRelease(
      () => dispose(resource),
      label ?? (typeof name === "string" ? name : "a resource"),
    );
    return resource;
  }

  /**
   * Takes something and holds it: `take` returns the action that gives it back. Once releasing has
   * begun this throws `ENODEV` without calling `take`.
   */
  acquire(label: string, take: () => () => unknown, options?: ReleaseOptions): Held {
    const lifetime = this.#lifetime;
    if (lifetime.phase === "releasing" || lifetime.phase === "closed") throw lifetime.gone();
    lifetime.core.announceAcquisition(this, label);
    return lifetime.add(label, take(), options);
  }

  /** Starts a group, so that part of what the scope holds can be released together. */
  openGroup(): ResourceGroup {
    const lifetime = this.#lifetime;
    const start = lifetime.added;
    let end = Infinity;
    return {
      close() {
        end = Math.min(end, lifetime.added);
      },
      release() {
        this.close();
        const members = lifetime.entries().filter(({ serial }) => serial >= start && serial < end);
        return andThen(lifetime.releaseEarly(members), () => members.length);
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
    const offer = (): (() => unknown) => lifetime.core.services.add(service, instance, lifetime);
    return this.acquire(service.name, offer, FIRST);
  }
}

function isDisposable(resource: unknown): boolean {
  const forms = resource as Partial<Registration> | null | undefined;
  return typeof (forms?.[Symbol.asyncDispose] ?? forms?.[Symbol.dispose]) === "function";
}

function dispose(resource: Disposable | AsyncDisposable): unknown {
  const forms = resource as Partial<Registration>;
  // A registration's own method makes no promise unless it must.
  if (forms.dispose && Symbol.dispose in forms && Symbol.asyncDispose in forms) {
    return forms.dispose();
  }
  return (forms[Symbol.asyncDispose] ?? forms[Symbol.dispose])?.call(resource);
}
