import type { Steps } from "../async/steps.js";
import type { Core } from "../core.js";
import { KernelError, throwTeardownErrors } from "../errors.js";
import type { Kernel } from "../kernel.js";
import type { Binding } from "../binding/binding.js";
import { unbindDevice } from "../binding/unbind.js";
import type { Lifetime } from "./lifetime.js";
import { SmallSet } from "../small-set.js";

/** A typed name for something of which each kernel has at most one. */
export interface Service<T> {
  readonly name: string;
  /** Makes the instance on first use. Without it, some scope must `provide` one. */
  readonly create?: ((kernel: Kernel) => T) | undefined;
}

/** Services are told apart by name, so two copies of a package find the same instance. */
export function defineService<T>(name: string, create?: (kernel: Kernel) => T): Service<T> {
  return { name, create };
}

interface Offer {
  readonly instance: unknown;
  readonly provider: Lifetime;
  /** The bindings that required it, to be ended before it is withdrawn. */
  readonly users: SmallSet<Binding>;
}

export class Services {
  readonly #core: Core;
  readonly #offers = new Map<string, Offer>();

  constructor(core: Core) {
    this.#core = core;
  }

  /** The offer, if its provider is neither starting nor stopping. */
  available(name: string): Offer | undefined {
    const offer = this.#offers.get(name);
    return offer?.provider.ready ? offer : undefined;
  }

  /** The offer, even if its provider is starting or stopping. */
  offerOf(name: string): Offer | undefined {
    return this.#offers.get(name);
  }

  find<T>(service: Service<T>): T | undefined {
    const { name, create } = service;
    if (create && !this.#offers.has(name)) {
      // A service outlives whatever happened to use it first.
      const { lifetime, kernel } = this.#core;
      this.#core.announceAcquisition(kernel, name, service);
      const { outsideGroups } = lifetime;
      lifetime.outsideGroups = true;
      try {
        this.add({ name }, create(kernel), lifetime);
      } finally {
        lifetime.outsideGroups = outsideGroups;
      }
    }
    const offer = this.#offers.get(name);
    // A probe may yet fail, so until it ends only its own code sees what it offers.
    const premature =
      offer?.provider.step === "probe" && !this.#core.callbacks.isInside(offer.provider);
    return premature ? undefined : (offer?.instance as T | undefined);
  }

  /** Returns the action that withdraws the service. */
  add({ name }: Service<unknown>, instance: unknown, provider: Lifetime): () => unknown {
    const holder = this.#offers.get(name)?.provider.name;
    if (holder !== undefined) {
      throw new KernelError("EEXIST", `${name} is already provided by ${holder}`, { name, holder });
    }
    const offer: Offer = { instance, provider, users: new SmallSet() };
    this.#offers.set(name, offer);
    this.#core.deferred.serviceOffered(name, provider);
    return () => {
      this.#offers.delete(name);
      if (offer.users.size === 0) return undefined;
      return this.#core.request(`withdrawal of ${name}`, evict(name, offer.users));
    };
  }
}

function* evict(service: string, users: Iterable<Binding>): Steps {
  const errors: unknown[] = [];
  for (const user of [...users].reverse()) yield* unbindDevice(user.device, errors, user.driver);
  throwTeardownErrors(`the users of ${service}`, errors);
}
