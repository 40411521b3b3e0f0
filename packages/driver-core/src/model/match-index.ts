import type { DeviceNode } from "./device-node.js";
import type { Device } from "./device.js";
import type { DriverNode } from "./driver-node.js";
import type { Driver } from "./driver.js";

/** For a bus on which a driver can only match the devices whose key it lists. */
export interface MatchKeys {
  ofDevice(device: Device): string;
  ofDriver(driver: Driver): readonly string[];
}

interface Group {
  readonly devices: Set<DeviceNode>;
  readonly drivers: Set<DriverNode>;
}

/** Finds the pairs worth matching. Trying all pairs would make loading n plugins cost n squared. */
export class MatchIndex {
  readonly #keys: MatchKeys;
  readonly #groups = new Map<string, Group>();
  /** An override matches whatever the keys say. */
  readonly #overridden = new Set<DeviceNode>();

  constructor(keys: MatchKeys) {
    this.#keys = keys;
  }

  addDevice(device: DeviceNode): void {
    this.#group(this.#keys.ofDevice(device)).devices.add(device);
  }

  removeDevice(device: DeviceNode): void {
    const key = this.#keys.ofDevice(device);
    this.#groups.get(key)?.devices.delete(device);
    this.#overridden.delete(device);
    this.#prune(key);
  }

  addDriver(driver: DriverNode): void {
    for (const key of this.#keys.ofDriver(driver.definition)) this.#group(key).drivers.add(driver);
  }

  removeDriver(driver: DriverNode): void {
    for (const key of this.#keys.ofDriver(driver.definition)) {
      this.#groups.get(key)?.drivers.delete(driver);
      this.#prune(key);
    }
  }

  noteOverride(device: DeviceNode): void {
    if (device.driverOverride === undefined || device.dead) this.#overridden.delete(device);
    else this.#overridden.add(device);
  }

  /** In order of adding, including those that are added meanwhile. */
  *driversFor(device: DeviceNode): Iterable<DriverNode> {
    const drivers = this.#groups.get(this.#keys.ofDevice(device))?.drivers;
    yield* drivers ?? [];
    const { driverOverride, bus } = device;
    const chosen = driverOverride === undefined ? undefined : bus?.findDriver(driverOverride);
    if (chosen && !drivers?.has(chosen)) yield chosen;
  }

  /** In order of adding. */
  devicesFor({ definition }: DriverNode): DeviceNode[] {
    const keyed = this.#keys
      .ofDriver(definition)
      .flatMap((key) => [...(this.#groups.get(key)?.devices ?? [])]);
    return [...new Set([...keyed, ...this.#overridden])].sort((a, b) => a.serial - b.serial);
  }

  #group(key: string): Group {
    const group = this.#groups.get(key) ?? { devices: new Set(), drivers: new Set() };
    this.#groups.set(key, group);
    return group;
  }

  #prune(key: string): void {
    const group = this.#groups.get(key);
    if (group?.devices.size === 0 && group.drivers.size === 0) this.#groups.delete(key);
  }
}
