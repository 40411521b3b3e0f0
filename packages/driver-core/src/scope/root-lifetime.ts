import { isPromise } from "@plugbus/revocable";
import type { Logger } from "../base/log.js";
import { ignoreFailure } from "../base/registration.js";
import type { AdvancePolicy } from "../time/timekeeper.js";
import { Lifetime } from "./lifetime.js";
import { Phase } from "./phase.js";
import type { ScopeRuntime } from "./runtime.js";
import type { Service } from "./services.js";

/** The lifetime of the kernel itself. It owns the services that are made on first use. */
export class RootLifetime extends Lifetime {
  readonly name = "the kernel";
  #servicesBeingMade = 0;

  constructor(runtime: ScopeRuntime) {
    super(runtime, Phase.live);
  }

  get log(): Logger {
    return this.runtime.log;
  }

  /**
   * A wait on the kernel itself comes from the host program and not from a callback, so it always
   * advances virtual time.
   */
  override get advancePolicy(): AdvancePolicy {
    return "always";
  }

  findService<T>(service: Service<T>): T | undefined {
    const { services, acquisitions } = this.runtime;
    if (service.create && !services.offerOf(service.name)) {
      const kernel = this.runtime.kernel();
      acquisitions.announce(kernel, service.name, service);
      this.#servicesBeingMade++;
      try {
        const instance = service.create(kernel);
        const withdraw = services.add(service, instance, this);
        if (isPromise(instance)) {
          // As after a throw, the next use makes the service again.
          instance.then(undefined, (error: unknown) => {
            this.report(`making ${service.name}`, error);
            ignoreFailure(withdraw);
          });
        }
      } finally {
        this.#servicesBeingMade--;
      }
    }
    return services.instanceOf(service.name) as T | undefined;
  }

  /** A service outlives its first user, so what it takes must not join that user's group. */
  protected override get isGrouping(): boolean {
    return this.#servicesBeingMade === 0;
  }
}
