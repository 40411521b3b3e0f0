import type { Core } from "../core.js";
import { defineModule, type Module, type ModuleBasics } from "../modules/module.js";
import type { ParameterTypes, ParameterValues } from "../modules/parameters.js";
import type { BoundDevice } from "../scope/bound-device.js";
import { BusNode } from "./bus-node.js";
import type { Bus, BusType } from "./bus.js";
import type { Device, DeviceBasics } from "./device.js";
import type { Driver, RegisteredDriver } from "./driver.js";

export interface PlatformDriver<Data = unknown, State = unknown> extends Driver<
  BoundDevice<Data>,
  State
> {
  /** The device names that it takes. By default, its own name. */
  readonly ids?: readonly string[] | undefined;
}

export interface PlatformDeviceOptions<Data> extends DeviceBasics<Data> {
  /** What drivers match. With an `id`, the device is called `<name>.<id>`. */
  readonly name: string;
  readonly data?: Data;
}

const platformBusType: BusType = {
  name: "platform",
  rootDevice: "platform",
  driverOverride: true,
  match: (device, driver) => idsOf(driver).includes(baseName(device)),
  uevent: (device) => ({ MODALIAS: modalias(device) }),
  deviceAttributes: { modalias: { show: modalias } },
};

/** Devices that are declared rather than discovered, and matched to drivers by name. */
export class PlatformBus {
  readonly #bus: Bus<unknown, PlatformDriver>;

  /** @internal */
  constructor(core: Core) {
    const bus: Bus = new BusNode(core, platformBusType, {
      ofDevice: baseName,
      ofDriver: idsOf,
    }).register();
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
}

function baseName(device: Device): string {
  const { name, options } = device as Device & { options: DeviceBasics<unknown> };
  return options.id === undefined ? name : name.slice(0, name.lastIndexOf("."));
}

function modalias(device: Device): string {
  return `platform:${baseName(device)}`;
}

function idsOf({ ids, name }: Pick<PlatformDriver, "ids" | "name">): readonly string[] {
  return ids ?? [name];
}

/** A module that registers one platform driver. */
export function platformDriver<Data = unknown, State = unknown>(
  driver: PlatformDriver<Data, State>,
): Module {
  return defineModule({
    name: driver.name,
    aliases: idsOf(driver).map((id) => `platform:${id}`),
    init: (module) => module.use(module.kernel.platform.addDriver(driver)),
  });
}

/**
 * A module that brings both a platform driver and one device for it, which is all that a plugin
 * needs. The device's data are the module's parameters.
 */
export function definePlugin<Types extends ParameterTypes = ParameterTypes, State = unknown>(
  plugin: ModuleBasics<Types> & Driver<BoundDevice<ParameterValues<Types>>, State>,
): Module<Types> {
  return defineModule({
    ...plugin,
    init(module) {
      const { platform } = module.kernel;
      module.use(platform.addDriver(plugin));
      module.use(platform.addDevice({ name: plugin.name, data: module.parameters }));
    },
  });
}
