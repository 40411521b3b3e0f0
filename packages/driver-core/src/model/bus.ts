import type { Registration } from "../base/registration.js";
import type { Attributes } from "./attributes.js";
import type { BindingToken, BoundDevice } from "./bound-device.js";
import type { Device, DeviceOptions } from "./device.js";
import type { BoundCallbacks, Driver, RegisteredDriver } from "./driver.js";
import type { UeventVariables } from "./uevents.js";

export interface ClassType<Data = unknown> {
  readonly name: string;
  /** Files in its own directory. */
  readonly attributes?: Attributes<undefined> | undefined;
  /** Files that each of its devices has. */
  readonly deviceAttributes?: Attributes<Device<Data>> | undefined;
  /** Its own uevent variables. `MODALIAS` is what modules are loaded by. */
  uevent?(device: Device<Data>): UeventVariables;
}

/**
 * A kind of bus. `Data` is what its devices carry, `Definition` the type of its drivers and
 * `Context` what they are handed. A callback here runs in place of the driver's, and calls that.
 */
export interface BusType<
  Data = unknown,
  Definition extends Driver<Context> = Driver<BoundDevice<Data>>,
  Context extends BoundDevice<Data> = BoundDevice<Data>,
>
  extends ClassType<Data>, BoundCallbacks<[device: Context, driver: Definition, state: unknown]> {
  /** Without it, every driver matches every device. It must be synchronous, and may throw `EPROBE_DEFER`. */
  match?(device: Device<Data>, driver: Definition): boolean;
  /** A subclass of `BoundDevice` to hand to drivers. */
  readonly context?: new (token: BindingToken<Data>) => Context;
  /** What it returns is the `state` of the other callbacks. */
  probe?(device: Context, driver: Definition): unknown;
  /** With both of these, devices get an `online` file. */
  online?(device: Device<Data>): unknown;
  offline?(device: Device<Data>): unknown;
  /** Names the devices that come with only an `id`. */
  readonly devicePrefix?: string | undefined;
  /** The name of a device to create as the default parent. */
  readonly rootDevice?: string | undefined;
  /** Puts the root device, by default named as the bus is, in /sys/devices/system. */
  readonly system?: boolean | undefined;
  /** Gives devices a `driver_override` file. */
  readonly driverOverride?: boolean | undefined;
  /** Files that each of its drivers has. */
  readonly driverAttributes?: Attributes<RegisteredDriver<Definition, Data>> | undefined;
}

/** `add` is called once for each device of a bus or class, and `remove` when it or the interface goes. */
export interface DeviceInterface<Data> {
  add?(device: Device<Data>): unknown;
  remove?(device: Device<Data>): unknown;
}

/** A set of devices that do the same job. Disposing it removes them. */
export interface DeviceClass<Data = unknown> extends Registration {
  readonly name: string;
  /** On a bus this also probes it; `kernel.settle()` waits for a probe that is asynchronous. */
  addDevice(options: DeviceOptions<Data>): Device<Data>;
  findDevice(name: string): Device<Data> | undefined;
  /** In order of adding, from the one after `after`. Devices may come and go meanwhile. */
  devices(after?: Device): Iterable<Device<Data>>;
  addInterface(listener: DeviceInterface<Data>): Registration;
  /** Adds files to its own directory in /sys. A name that is taken is `EEXIST`. */
  addAttributes(attributes: Attributes<undefined>): Registration;
}

export type BusEventKind =
  | "add-device"
  | "del-device"
  | "removed-device"
  | "bind-driver"
  | "bound-driver"
  | "driver-not-bound"
  | "unbind-driver"
  | "unbound-driver";

/** A bus in a kernel. Disposing it removes its devices and drivers. */
export interface Bus<
  Data = unknown,
  Definition = Driver<BoundDevice<Data>>,
> extends DeviceClass<Data> {
  readonly root: Device | undefined;
  /** Whether new devices and drivers are matched automatically. Switching it on probes nothing. */
  autoprobe: boolean;
  /** Tries the driver on every unbound device. A failed probe does not fail this. */
  addDriver(driver: Definition): RegisteredDriver<Definition, Data>;
  findDriver(name: string): RegisteredDriver<Definition, Data> | undefined;
  /** In order of adding, from the one after `after`. Drivers may come and go meanwhile. */
  drivers(after?: RegisteredDriver): Iterable<RegisteredDriver<Definition, Data>>;
  addNotifier(listener: (event: BusEventKind, device: Device<Data>) => unknown): Registration;
}
