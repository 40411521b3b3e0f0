import type { BoundDevice } from "../model/bound-device.js";
import { BusNode } from "../model/bus-node.js";
import type { Bus, BusType } from "../model/bus.js";
import { nodeOf } from "../model/device-node.js";
import type { Device, DeviceBasics } from "../model/device.js";
import type { Driver, RegisteredDriver } from "../model/driver.js";
import type { Model } from "../model/model.js";

/** How firmware names a device. A driver lists those that it takes. */
export interface FirmwareIds {
  /** Device-tree `compatible` strings, such as `ns16550a`. A device lists the most specific first. */
  readonly compatible?: readonly string[] | undefined;
  /** ACPI ids, such as `PNP0501`. A device lists its `_HID` and then its `_CID`s. */
  readonly acpiIds?: readonly string[] | undefined;
}

export interface PlatformDriver<Data = unknown, State = unknown>
  extends Driver<BoundDevice<Data>, State>, FirmwareIds {
  /** The device names that it takes. By default, its own name. */
  readonly ids?: readonly string[] | undefined;
}

export interface PlatformDeviceOptions<Data> extends DeviceBasics<Data>, FirmwareIds {
  /** What drivers match. With an `id`, the device is called `<name>.<id>`. */
  readonly name: string;
  readonly data?: Data;
}

const platformBusType: BusType = {
  name: "platform",
  rootDevice: "platform",
  driverOverride: true,
  match: (device, driver) => sharedKey(device, driver) !== undefined,
  uevent: (device) => ({ MODALIAS: modalias(device) }),
  deviceAttributes: { modalias: { show: modalias } },
};

/** Devices that are declared rather than discovered. They match by firmware id or by name. */
export class PlatformBus {
  readonly #bus: Bus<unknown, PlatformDriver>;

  /** @internal */
  constructor(model: Model) {
    const keys = { ofDevice: deviceKeys, ofDriver: driverKeys };
    const bus: Bus = new BusNode(model, platformBusType, keys).register();
    this.#bus = bus;
  }

  /** For iteration, notifiers and the like. */
  get bus(): Bus<unknown, PlatformDriver> {
    return this.#bus;
  }

  addDevice<Data = undefined>(options: PlatformDeviceOptions<Data>): Device<Data> {
    const { name, id } = options;
    const named = id === undefined ? options : { ...options, name: `${name}.${id}` };
    return this.#bus.addDevice(named) as Device<Data>;
  }

  addDriver<Data, State>(driver: PlatformDriver<Data, State>): RegisteredDriver {
    return this.#bus.addDriver(driver);
  }

  /**
   * The compatible string, ACPI id or name by which a device and its driver match, looked for in that
   * order. It is undefined if only `driverOverride` or a forced bind brought them together.
   */
  matchedId({ device }: BoundDevice): string | undefined {
    const { driver } = nodeOf(device);
    return driver && sharedKey(device, driver.definition)?.replace(/^\/\w+\//, "");
  }
}

function optionsOf(device: Device): DeviceBasics<unknown> & FirmwareIds {
  return nodeOf(device).options;
}

function baseName(device: Device): string {
  const { name } = device;
  return optionsOf(device).id === undefined ? name : name.slice(0, name.lastIndexOf("."));
}

/** No device name has a slash, so the three kinds of id cannot be taken for each other. */
function keysOf({ compatible, acpiIds }: FirmwareIds, names: readonly string[]): readonly string[] {
  return [
    ...(compatible ?? []).map((id) => `/of/${id}`),
    ...(acpiIds ?? []).map((id) => `/acpi/${id}`),
    ...names,
  ];
}

function deviceKeys(device: Device): readonly string[] | undefined {
  const options = optionsOf(device);
  const isPlain = (options.id ?? options.compatible ?? options.acpiIds) === undefined;
  return isPlain ? undefined : keysOf(options, [baseName(device)]);
}

function driverKeys(driver: PlatformDriver): readonly string[] | undefined {
  const isPlain = (driver.ids ?? driver.compatible ?? driver.acpiIds) === undefined;
  return isPlain ? undefined : keysOf(driver, driver.ids ?? [driver.name]);
}

function sharedKey(device: Device, driver: PlatformDriver): string | undefined {
  const wanted = driverKeys(driver);
  const offered = deviceKeys(device);
  if (!wanted && !offered) return device.name === driver.name ? device.name : undefined;
  return (offered ?? [device.name]).find((key) => (wanted ?? [driver.name]).includes(key));
}

function modalias(device: Device): string {
  const { compatible, acpiIds } = optionsOf(device);
  const name = baseName(device);
  if (compatible?.length) return `of:N${name}T(null)${compatible.map((id) => `C${id}`).join("")}`;
  return acpiIds?.length ? `acpi:${acpiIds.join(":")}:` : `platform:${name}`;
}

/** A driver's module aliases: patterns that match the modalias of every device that it takes. */
export function aliasesOf({ name, ids, compatible, acpiIds }: PlatformDriver): string[] {
  return [
    ...(compatible ?? []).flatMap((id) => [`of:N*T*C${id}`, `of:N*T*C${id}C*`]),
    ...(acpiIds ?? []).map((id) => `acpi*:${id}:*`),
    ...(ids ?? [name]).map((id) => `platform:${id}`),
  ];
}
