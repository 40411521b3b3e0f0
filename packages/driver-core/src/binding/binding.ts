import { isPromise } from "@plugbus/revocable";
import type { Turns } from "../async/turns.js";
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
  /** One of its callbacks is on the call stack, so any request made now comes from that. */
  onStack = false;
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

  get turns(): Turns {
    return this.device.turns;
  }

  noteChild(child: DeviceNode): void {
    if (this.device.state === "probing") this.child ??= child.name;
  }

  has(callback: CallbackName): boolean {
    return callback in this.driver.bus.type || callback in this.driver.definition;
  }

  /** Runs the bus's callback if it has one, and otherwise the driver's. */
  call(callback: CallbackName | "probe"): unknown {
    const { definition, bus } = this.driver;
    const context = this.context as BoundDevice;
    let result: unknown;
    this.step = callback;
    this.onStack = true;
    try {
      result = bus.type[callback]
        ? bus.type[callback](context, definition, this.state)
        : definition[callback]?.(context, this.state);
    } finally {
      this.onStack = false;
      if (!isPromise(result)) this.step = undefined;
    }
    return isPromise(result)
      ? Promise.resolve(result).finally(() => (this.step = undefined))
      : result;
  }
}
