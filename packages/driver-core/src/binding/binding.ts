import type { Logger } from "../events/log.js";
import type { DeviceNode } from "../model/device-node.js";
import type { DriverNode } from "../model/driver-node.js";
import type { CallbackName } from "../model/driver.js";
import type { BoundDevice } from "../scope/bound-device.js";
import { Lifetime } from "../scope/lifetime.js";

/** One driver's hold on one device, from the start of its probe to the end of unbind. */
export class Binding extends Lifetime {
  readonly device: DeviceNode;
  readonly driver: DriverNode;
  context: BoundDevice | undefined;
  /** What the probe returned. */
  state: unknown;
  /** Orders the bindings of a driver; a probe in flight counts as the newest. */
  boundAt = 0x3fffffff;
  /** The first child device that the probe made. */
  child: string | undefined;

  constructor(device: DeviceNode, driver: DriverNode) {
    super(device.core);
    this.device = device;
    this.driver = driver;
  }

  get name(): string {
    return this.device.name;
  }

  get log(): Logger {
    return this.device.log;
  }

  override get ready(): boolean {
    return this.device.state === "bound" && super.ready;
  }

  noteChild(child: DeviceNode): void {
    if (this.step === "probe" && this.core.callbacks.mayBeInside(this)) this.child ??= child.name;
  }

  has(callback: CallbackName): boolean {
    return callback in this.driver.bus.type || callback in this.driver.definition;
  }

  /** Runs the bus's callback if it has one, and otherwise the driver's. */
  call(callback: CallbackName | "probe"): unknown {
    const { definition, bus } = this.driver;
    const context = this.context as BoundDevice;
    return this.core.callbacks.run(this, callback, () =>
      bus.type[callback]
        ? bus.type[callback](context, definition, this.state)
        : definition[callback]?.(context, this.state),
    );
  }
}
