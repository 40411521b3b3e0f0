import type { MaybePromise, RevocableOptions } from "@plugbus/revocable";
import { KernelError } from "../base/errors.js";
import { ScopedRevocable, type Devres } from "../scope/devres.js";
import { Phase } from "../scope/phase.js";
import { Scope, type Held } from "../scope/scope.js";
import type { Service } from "../scope/services.js";
import type { Attributes } from "./attributes.js";
import { Binding } from "./binding.js";
import { nodeOf } from "./device-node.js";
import type { Device } from "./device.js";
import type { LinkOptions } from "./link.js";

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
    const binding = this.#probing("require");
    return binding.device.model.operations.requireService(binding, service);
  }

  /** Links this device to a supplier, and defers the probe until that is bound. */
  dependOn(supplier: Device, options?: LinkOptions): void {
    const { device } = this.#probing("dependOn");
    device.model.operations.requireSupplier(device, nodeOf(supplier), options ?? {});
  }

  /**
   * Wraps a value for users outside the driver. They are shut out when unbind begins, and the value
   * is destroyed in order with the other resources, once those users have dropped their guards.
   */
  revocable<T>(value: T, options: RevocableOptions<T> = {}): Devres<T> {
    return new ScopedRevocable(this, value, options);
  }

  /** Adds files to the device's directory in /sys until unbind begins. */
  addAttributes(attributes: Attributes<Device<Data>>): Held {
    const binding = this.#binding;
    const add = (): (() => unknown) => {
      const added = binding.device.addAttributes(attributes, binding);
      return () => added.dispose();
    };
    return this.acquire(`the files ${Object.keys(attributes).join(", ")}`, add, { first: true });
  }

  /** Gives the device up. The driver's own callbacks cannot wait for that, and get `EDEADLK`. */
  unbind(): MaybePromise<void> {
    const binding = this.#binding;
    if (binding.hasReached(Phase.closed)) return;
    const { device, runtime } = binding;
    return device.model.operations.unbind(device, runtime.calls.likelyCallOf(binding));
  }

  /** Only a probe can be deferred, so only a probe can ask for what may not be there. */
  #probing(method: string): Binding {
    const binding = this.#binding;
    if (binding.hasReached(Phase.stopping)) throw binding.gone();
    if (!binding.hasReached(Phase.live)) return binding;
    throw new KernelError("EINVAL", `${method} belongs in the probe of ${this.name}`, {
      device: this.name,
    });
  }
}
