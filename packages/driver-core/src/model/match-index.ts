import { MultiMap } from "../base/multi-map.js";
import type { DeviceNode } from "./device-node.js";
import type { DriverNode } from "./driver-node.js";
import type { Driver } from "./driver.js";

/** For a bus on which a driver can only match the devices with which it shares a key. */
export interface MatchKeys {
  ofDevice(device: DeviceNode): readonly string[];
  ofDriver(driver: Driver): readonly string[];
}

/** Finds the pairs worth matching. Trying all pairs would make loading n plugins cost n squared. */
export class MatchIndex {
  readonly #keys: MatchKeys;
  readonly #devices = new MultiMap<string, DeviceNode>();
  readonly #drivers = new MultiMap<string, DriverNode>();
  /** A device with a `driverOverride` may match whatever its keys are. */
  readonly #overridden = new Set<DeviceNode>();

  constructor(keys: MatchKeys) {
    this.#keys = keys;
  }

  addDevice(device: DeviceNode): void {
    for (const key of this.#keys.ofDevice(device)) this.#devices.add(key, device);
  }

  removeDevice(device: DeviceNode): void {
    for (const key of this.#keys.ofDevice(device)) this.#devices.delete(key, device);
    if (device.driverOverride !== undefined) this.#overridden.delete(device);
  }

  addDriver(driver: DriverNode): void {
    for (const key of this.#keys.ofDriver(driver.definition)) this.#drivers.add(key, driver);
  }

  removeDriver(driver: DriverNode): void {
    for (const key of this.#keys.ofDriver(driver.definition)) this.#drivers.delete(key, driver);
  }

  noteOverride(device: DeviceNode): void {
    if (device.driverOverride === undefined || device.isLeaving) this.#overridden.delete(device);
    else this.#overridden.add(device);
  }

  driversFor(device: DeviceNode): readonly DriverNode[] {
    const { driverOverride, bus } = device;
    if (driverOverride === undefined) return lookUp(this.#drivers, this.#keys.ofDevice(device));
    const chosen = bus?.findDriver(driverOverride);
    return chosen ? [chosen] : [];
  }

  devicesFor({ definition }: DriverNode): readonly DeviceNode[] {
    const keyed = lookUp(this.#devices, this.#keys.ofDriver(definition));
    return this.#overridden.size === 0 ? keyed : inSerialOrder([...keyed, ...this.#overridden]);
  }
}

function lookUp<T extends { serial: number }>(
  map: MultiMap<string, T>,
  keys: readonly string[],
): readonly T[] {
  const [first] = keys;
  if (keys.length === 1 && first !== undefined) return map.get(first);
  return inSerialOrder(keys.flatMap((key) => map.get(key)));
}

function inSerialOrder<T extends { serial: number }>(items: readonly T[]): T[] {
  return [...new Set(items)].sort((a, b) => a.serial - b.serial);
}
