import { MultiMap } from "../base/multi-map.js";
import type { DeviceNode } from "./device-node.js";
import type { DriverNode } from "./driver-node.js";
import type { Driver } from "./driver.js";

/**
 * For a bus on which a driver can only match the devices with which it shares a key. Undefined means
 * that the name is the only key.
 */
export interface MatchKeys {
  ofDevice(device: DeviceNode): readonly string[] | undefined;
  ofDriver(driver: Driver): readonly string[] | undefined;
}

/** Devices or drivers by key. Those whose only key is their name are found in the bus's own map. */
class KeyIndex<T extends { readonly serial: number }> {
  readonly #byName: ReadonlyMap<string, T>;
  readonly #byKey = new MultiMap<string, T>();

  constructor(byName: ReadonlyMap<string, T>) {
    this.#byName = byName;
  }

  add(item: T, keys: readonly string[] | undefined): void {
    if (keys) for (const key of keys) this.#byKey.add(key, item);
  }

  delete(item: T, keys: readonly string[] | undefined): void {
    if (keys) for (const key of keys) this.#byKey.delete(key, item);
  }

  /**
   * The entries that have one of the keys. The result may also include entries whose name merely
   * equals a key.
   */
  find(name: string, keys: readonly string[] | undefined): readonly T[] {
    if (keys) return inSerialOrder(keys.flatMap((key) => this.find(key, undefined)));
    const named = this.#byName.get(name);
    const keyed = this.#byKey.get(name);
    if (!named) return keyed;
    return keyed.length === 0 ? [named] : inSerialOrder([named, ...keyed]);
  }
}

/** Finds the pairs worth matching. Trying all pairs would make loading n plugins cost n squared. */
export class MatchIndex {
  readonly #keys: MatchKeys;
  readonly #devices: KeyIndex<DeviceNode>;
  readonly #drivers: KeyIndex<DriverNode>;
  /** A device with a `driverOverride` may match whatever its keys are. */
  readonly #overridden = new Set<DeviceNode>();

  constructor(
    keys: MatchKeys,
    devices: ReadonlyMap<string, DeviceNode>,
    drivers: ReadonlyMap<string, DriverNode>,
  ) {
    this.#keys = keys;
    this.#devices = new KeyIndex(devices);
    this.#drivers = new KeyIndex(drivers);
  }

  addDevice(device: DeviceNode): void {
    this.#devices.add(device, this.#keys.ofDevice(device));
  }

  removeDevice(device: DeviceNode): void {
    this.#devices.delete(device, this.#keys.ofDevice(device));
    if (device.driverOverride !== undefined) this.#overridden.delete(device);
  }

  addDriver(driver: DriverNode): void {
    this.#drivers.add(driver, this.#keys.ofDriver(driver.definition));
  }

  removeDriver(driver: DriverNode): void {
    this.#drivers.delete(driver, this.#keys.ofDriver(driver.definition));
  }

  noteOverride(device: DeviceNode): void {
    if (device.driverOverride === undefined || device.isLeaving) this.#overridden.delete(device);
    else this.#overridden.add(device);
  }

  driversFor(device: DeviceNode): readonly DriverNode[] {
    const { driverOverride, name } = device;
    if (driverOverride !== undefined) return this.#drivers.find(driverOverride, undefined);
    return this.#drivers.find(name, this.#keys.ofDevice(device));
  }

  devicesFor({ name, definition }: DriverNode): readonly DeviceNode[] {
    const keyed = this.#devices.find(name, this.#keys.ofDriver(definition));
    return this.#overridden.size === 0 ? keyed : inSerialOrder([...keyed, ...this.#overridden]);
  }
}

function inSerialOrder<T extends { readonly serial: number }>(items: readonly T[]): T[] {
  return [...new Set(items)].sort((a, b) => a.serial - b.serial);
}
