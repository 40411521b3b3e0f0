import type { MaybePromise } from "@plugbus/revocable";
import { synchronous } from "../base/callbacks.js";
import { TrackedRegistration, type Registration } from "../base/registration.js";
import { addAttributes, type AddedAttributes, type Attributes } from "./attributes.js";
import type { BusNode } from "./bus-node.js";
import type { DeviceNode } from "./device-node.js";
import { DriverLifecycle } from "./driver-lifecycle.js";
import type { Driver, RegisteredDriver } from "./driver.js";
import type { UeventSource } from "./uevents.js";

export class DriverNode
  extends TrackedRegistration
  implements RegisteredDriver<Driver>, UeventSource
{
  readonly bus: BusNode;
  readonly name: string;
  readonly definition: Driver;
  readonly serial: number;
  readonly lifecycle: DriverLifecycle = new DriverLifecycle();
  addedAttributes: Set<AddedAttributes<undefined>> | undefined;
  /** How many devices it has deferred. The list of deferred probes keeps the count. */
  deferrals = 0;

  constructor(bus: BusNode, definition: Driver) {
    super();
    this.bus = bus;
    this.name = definition.name;
    this.definition = definition;
    this.serial = bus.model.nextSerial();
  }

  get subsystemName(): string {
    return "drivers";
  }

  get path(): string {
    return `${this.bus.path}/drivers/${this.name}`;
  }

  get acceptsDevices(): boolean {
    return this.lifecycle.acceptsDevices;
  }

  devices(): DeviceNode[] {
    const devices = this.lifecycle.bindings().map(({ device }) => device);
    return devices.filter(({ state }) => state === "bound");
  }

  matches(device: DeviceNode): boolean {
    if (device.driverOverride !== undefined) return device.driverOverride === this.name;
    const { type } = this.bus;
    // A match written in JavaScript may answer with any value, such as that of a regular expression.
    const answer: unknown = type.match ? type.match(device, this.definition) : true;
    return Boolean(synchronous(answer, "match"));
  }

  addAttributes(attributes: Attributes<undefined>): Registration {
    return addAttributes((this.addedAttributes ??= new Set()), { attributes }, (name) =>
      this.bus.model.isInSysfs(`${this.path}/${name}`),
    );
  }

  dispose(): MaybePromise<void> {
    return this.bus.model.operations.removeDriver(this);
  }
}
