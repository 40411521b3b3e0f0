import type { MaybePromise, RevocableOptions } from "@plugbus/revocable";
import { andThen } from "../async/steps.js";
import { Binding } from "../binding/binding.js";
import { requireService, requireSupplier } from "../binding/dependencies.js";
import { KernelError } from "../errors.js";
import type { Device } from "../model/device.js";
import { nodeOf } from "../model/device-node.js";
import type { LinkOptions } from "../links/link.js";
import { BoundRevocable, type Devres } from "./devres.js";
import { Scope, type Held } from "./scope.js";
import type { Service } from "./services.js";

/** What the kernel passes to the constructor of a bus's context class. */
export interface BindingToken<Data = unknown> {
  readonly device: Device<Data>;
}

/**
 * What a driver gets: its device for the span of one binding, from probe to unbind. Whatever is
 * taken through it is given back at unbind or after a failed probe. A bus may extend it.
 */
export class BoundDevice<Data = unknown> extends Scope {
  readonly #binding: Binding;

  constructor(token: BindingToken<Data>) {
    if (!(token instanceof Binding) || token.context) {
      throw new KernelError("EPERM", "only the kernel can bind a device");
    }
    super(token);
    this.#binding = token;
  }

  /** The device itself, which outlives this binding. */
  get device(): Device<Data> {
    return this.#binding.device as Device as Device<Data>;
  }

  /** What the bus knows about the device. */
  get data(): Data {
    return this.device.data;
  }

  get driverName(): string {
    return this.#binding.driver.name;
  }

  /** Ends the probe for now. It is tried again after the next successful bind of any device. */
  defer(reason?: string): never {
    throw new KernelError("EPROBE_DEFER", reason);
  }

  /**
   * Returns a service, or defers the probe until it appears. This device is unbound before the
   * service goes away, and probed again when it comes back.
   */
  require<T>(service: Service<T>): T {
    return requireService(this.#probing("require"), service);
  }

  /** Links this device to a supplier, and defers the probe until that is bound. */
  dependOn(supplier: Device, options?: LinkOptions): void {
    requireSupplier(this.#probing("dependOn"), nodeOf(supplier), options);
  }

  /** Wraps a value for users outside the driver. Unbind revokes it and waits for their guards. */
  revocable<T>(value: T, options: RevocableOptions<T> = {}): Devres<T> {
    const name = options.name ?? `a value of ${this.name}`;
    let held: Held | undefined = undefined;
    // A value that is revoked early must not stay on the device's list until unbind.
    const destroy = (dying: T): unknown => andThen(options.destroy?.(dying), () => held?.cancel());
    const devres = new BoundRevocable(value, { name, destroy });
    held = this.onRelease(() => devres.revoke(), name, { guards: () => devres.holders });
    return devres;
  }

  /** Gives the device up. The driver's own callbacks cannot wait for that, and get `EDEADLK`. */
  unbind(): MaybePromise<void> {
    const binding = this.#binding;
    if (binding.phase === "closed") return;
    const byOwnCallback = binding.phase !== "open" || binding.core.callbacks.mayBeInside(binding);
    return binding.device.requestUnbind(byOwnCallback);
  }

  /** Only a probe can wait, so only a probe can ask for what may not be there. */
  #probing(method: string): Binding {
    const binding = this.#binding;
    if (binding.phase !== "open") throw binding.gone();
    if (binding.device.state === "probing") return binding;
    throw new KernelError("EINVAL", `${method} belongs in the probe of ${this.name}`, {
      device: this.name,
    });
  }
}
