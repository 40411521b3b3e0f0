import type { Steps } from "../async/steps.js";
import { offerDriver } from "../binding/probe.js";
import type { Core } from "../core.js";
import { KernelError } from "../errors.js";
import { Listeners } from "../events/listeners.js";
import type { Registration } from "../registration.js";
import type { Bus, BusEventKind, BusType } from "./bus.js";
import type { DeviceNode } from "./device-node.js";
import type { Device } from "./device.js";
import { DriverNode } from "./driver-node.js";
import type { Driver, RegisteredDriver } from "./driver.js";
import { addDevice, checkName, removeDevice } from "./lifecycle.js";
import { MatchIndex, type MatchKeys } from "./match-index.js";
import { Subsystem } from "./subsystem.js";

export class BusNode extends Subsystem implements Bus {
  declare readonly type: BusType;
  readonly root: DeviceNode | undefined;
  readonly driversByName: Map<string, DriverNode> = new Map();
  readonly index: MatchIndex | undefined;
  autoprobe = true;
  readonly #notifiers: Listeners<[BusEventKind, Device]>;

  constructor(core: Core, type: BusType, keys?: MatchKeys) {
    super(core, type, "bus");
    this.index = keys && new MatchIndex(keys);
    this.#notifiers = new Listeners(core.logError);
    const name = type.rootDevice;
    this.root = name === undefined ? undefined : addDevice(core, undefined, { name });
  }

  override get asBus(): this {
    return this;
  }

  addDriver(definition: Driver): DriverNode {
    this.checkOpen();
    const { name } = definition;
    checkName("driver", name);
    if (this.driversByName.has(name)) {
      const message = `the bus ${this.name} already has a driver ${name}`;
      throw new KernelError("EBUSY", message, { bus: this.name, driver: name });
    }
    const driver = new DriverNode(this, definition);
    this.driversByName.set(name, driver);
    this.index?.addDriver(driver);
    if (this.autoprobe) offerDriver(driver);
    this.core.uevents.send(driver, "add");
    return driver;
  }

  findDriver(name: string): DriverNode | undefined {
    return this.driversByName.get(name);
  }

  *drivers(after?: RegisteredDriver): Iterable<DriverNode> {
    const start = after instanceof DriverNode ? after.serial : -1;
    for (const driver of this.driversByName.values()) if (driver.serial > start) yield driver;
  }

  addNotifier(listener: (event: BusEventKind, device: Device) => void): Registration {
    return this.#notifiers.add(([event, device]) => listener(event, device));
  }

  notify(event: BusEventKind, device: DeviceNode): void {
    if (this.#notifiers.any) this.#notifiers.send([event, device]);
  }

  protected override *removeContents(errors: unknown[]): Steps {
    yield* super.removeContents(errors);
    for (const driver of [...this.drivers()].reverse()) yield* driver.unregister(errors);
    if (this.root) yield* removeDevice(this.root, errors);
  }
}
