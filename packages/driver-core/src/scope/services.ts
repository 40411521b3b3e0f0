import { KernelError } from "../base/errors.js";
import { SmallSet } from "../base/small-set.js";
import type { Steps } from "../base/steps.js";
import type { Kernel } from "../kernel.js";
import type { Lifetime } from "./lifetime.js";
import { Phase } from "./phase.js";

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

/** One provider's instance of a service. */
export interface Offer {
  readonly instance: unknown;
  readonly provider: Lifetime;
  /** The scopes that required it, which must end before its withdrawal does. */
  readonly consumers: SmallSet<Lifetime>;
}

/** What the registry needs from the layer that starts and stops consumers. */
export interface ServiceConsumers {
  offered(name: string, provider: Lifetime): void;
  stop(consumer: Lifetime, errors: unknown[]): Steps;
}

/** The services of one kernel, by name. */
export class Services {
  readonly #offers = new Map<string, Offer>();
  #consumers: ServiceConsumers | undefined;

  connect(consumers: ServiceConsumers): void {
    this.#consumers = consumers;
  }

  /** The offer, even if its provider is starting or stopping. */
  offerOf(name: string): Offer | undefined {
    return this.#offers.get(name);
  }

  /** The offer, if new consumers may rely on it. */
  readyOffer(name: string): Offer | undefined {
    const offer = this.#offers.get(name);
    return offer?.provider.isReady ? offer : undefined;
  }

  /** A probe may yet fail, so until it ends only its own code finds what it provides. */
  instanceOf(name: string): unknown {
    const offer = this.#offers.get(name);
    if (!offer) return undefined;
    const { provider, instance } = offer;
    const isVisible = provider.hasReached(Phase.live) || provider.runtime.calls.isInside(provider);
    return isVisible ? instance : undefined;
  }

  /** Returns the action that withdraws the service. A provider that is ending can be replaced. */
  add({ name }: Service<unknown>, instance: unknown, provider: Lifetime): () => unknown {
    const present = this.#offers.get(name)?.provider;
    if (present && (!present.isEnding || present === provider)) {
      const holder = present.name;
      throw new KernelError("EEXIST", `${name} is already provided by ${holder}`, { name, holder });
    }
    const offer: Offer = { instance, provider, consumers: new SmallSet() };
    this.#offers.set(name, offer);
    this.#consumers?.offered(name, provider);
    return () => this.#withdraw(name, offer);
  }

  #withdraw(name: string, offer: Offer): unknown {
    if (this.#offers.get(name) === offer) this.#offers.delete(name);
    if (offer.consumers.size === 0) return undefined;
    const errors: unknown[] = [];
    const steps = this.#stopConsumers(offer, errors);
    return offer.provider.runtime.requests.teardown(
      "teardown",
      `the users of ${name}`,
      steps,
      errors,
    );
  }

  *#stopConsumers({ consumers }: Offer, errors: unknown[]): Steps {
    for (const consumer of consumers.toArray().reverse()) {
      if (this.#consumers) yield this.#consumers.stop(consumer, errors);
    }
  }
}
