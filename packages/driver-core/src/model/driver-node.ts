import type { MaybePromise } from "@plugbus/revocable";
import type { Steps } from "../async/steps.js";
import type { Binding } from "../binding/binding.js";
import { unbindDevice } from "../binding/unbind.js";
import type { UeventSource } from "../events/uevents.js";
import { Registration } from "../registration.js";
import type { BusNode } from "./bus-node.js";
import type { DeviceNode } from "./device-node.js";
import type { Driver, RegisteredDriver } from "./driver.js";

export class DriverNode extends Registration implements RegisteredDriver<Driver>, UeventSource {
  readonly bus: BusNode;
  readonly name: string;
  readonly definition: Driver;
  readonly serial: number;
  readonly subsystemName = "drivers";
  /** From the start of each probe, so that unregistering waits for those in flight. */
  readonly bindings: Set<Binding> = new Set();
  registered = true;
  /** How many devices wait because of it. */
  deferrals = 0;
  #announcedGone = false;

  constructor(bus: BusNode, definition: Driver) {
    super();
    this.bus = bus;
    this.name = definition.name;
    this.definition = definition;
    this.serial = bus.core.nextSerial();
  }

  get path(): string {
    return `${this.bus.path}/drivers/${this.name}`;
  }

  devices(): DeviceNode[] {
    return Array.from(this.bindings, ({ device }) => device).filter(
      ({ state }) => state === "bound",
    );
  }

  matches(device: DeviceNode): boolean {
    if (device.driverOverride !== undefined) return device.driverOverride === this.name;
    const { type } = this.bus;
    // A match written in JavaScript may answer with any value, such as that of a regular expression.
    const answer: unknown = type.match ? type.match(device, this.definition) : true;
    return Boolean(answer);
  }

  dispose(): MaybePromise<void> {
    return this.bus.core.teardown(`driver ${this.name}`, (errors) => this.unregister(errors));
  }

  *unregister(errors: unknown[]): Steps {
    if (this.registered) this.bus.driversByName.delete(this.name);
    this.bus.index?.removeDriver(this);
    this.registered = false;
    this.bus.core.deferred.driverGone(this);
    const newestFirst = [...this.bindings].sort((a, b) => b.boundAt - a.boundAt);
    for (const { device } of newestFirst) yield* unbindDevice(device, errors, this);
    if (this.#announcedGone) return;
    this.#announcedGone = true;
    this.bus.core.uevents.send(this, "remove");
  }
}
