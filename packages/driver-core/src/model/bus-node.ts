import { Listeners } from "../base/listeners.js";
import type { Registration } from "../base/registration.js";
import type { Bus, BusEventKind, BusType } from "./bus.js";
import type { DeviceNode } from "./device-node.js";
import type { Device } from "./device.js";
import { DriverNode } from "./driver-node.js";
import type { Driver, RegisteredDriver } from "./driver.js";
import { MatchIndex, type MatchKeys } from "./match-index.js";
import type { Model } from "./model.js";
import { Subsystem } from "./subsystem.js";
import type { UeventAction } from "./uevents.js";

export class BusNode extends Subsystem implements Bus {
  declare readonly type: BusType;
  readonly root: DeviceNode | undefined;
  readonly driversByName: Map<string, DriverNode> = new Map();
  /** The drivers that are being unregistered and still have devices. */
  readonly leavingDrivers: Set<DriverNode> = new Set();
  readonly index: MatchIndex | undefined;
  autoprobe = true;
  readonly #notifiers: Listeners<[BusEventKind, Device]>;

  constructor(model: Model, type: BusType, keys?: MatchKeys) {
    super(model, type, "bus");
    this.index = keys && new MatchIndex(keys, this.members, this.driversByName);
    this.#notifiers = new Listeners(model.events);
    const root = type.rootDevice ?? (type.system ? type.name : undefined);
    const directory = type.system ? "system/" : "";
    this.root = root === undefined ? undefined : model.operations.addRootDevice(root, directory);
  }

  override get asBus(): this {
    return this;
  }

  addDriver(definition: Driver): DriverNode {
    this.checkOpen();
    return this.model.operations.addDriver(this, definition);
  }

  findDriver(name: string): DriverNode | undefined {
    return this.driversByName.get(name);
  }

  *drivers(after?: RegisteredDriver): Iterable<DriverNode> {
    const start = after instanceof DriverNode ? after.serial : -1;
    for (const driver of this.driversByName.values()) if (driver.serial > start) yield driver;
  }

  /** The drivers that may match a device, in the order in which they were added. */
  candidateDrivers(device: DeviceNode): readonly DriverNode[] {
    return this.index?.driversFor(device) ?? [...this.driversByName.values()];
  }

  /** The devices that a driver may match, in the order in which they were added. */
  candidateDevices(driver: DriverNode): readonly DeviceNode[] {
    return this.index?.devicesFor(driver) ?? [...this.members.values()];
  }

  addNotifier(listener: (event: BusEventKind, device: Device) => unknown): Registration {
    return this.#notifiers.add(listener);
  }

  /**
   * Tells the notifiers of a step. No listener runs until the step's uevent has been queued too.
   */
  notify(event: BusEventKind, device: DeviceNode, uevent?: UeventAction): void {
    const { events, uevents } = this.model;
    const isHeard = this.#notifiers.any;
    if (isHeard) {
      events.hold();
      this.#notifiers.send(event, device);
    }
    if (uevent) uevents.send(device, uevent);
    if (isHeard) events.release();
  }
}
