import type {
  BoundDevice,
  Device,
  Kernel,
  Module,
  RegisteredDriver,
  Scope,
} from "@plugbus/driver-core";
import { auxiliaryBus, type Auxiliary, type AuxiliaryDriver } from "./bus.js";

export interface AuxiliaryDeviceOptions<Data> {
  /** Tells devices of one kind apart. By default the lowest that is free. */
  readonly id?: number | undefined;
  readonly data: Data;
  /** Frees the data once the device has gone, or if it could not be added. */
  free?(data: Data): unknown;
}

/** The bus's own list leaves out a device that is being removed, whose name is still taken. */
function lowestFreeId({ fs }: Kernel, { name }: Auxiliary<unknown>): number {
  let id = 0;
  while (fs.exists(`/sys/bus/auxiliary/devices/${name}.${id}`)) id++;
  return id;
}

/** Splits off a function of a bound device as a child, which is removed when the parent unbinds. */
export function addAuxiliaryDevice<Data>(
  parent: BoundDevice,
  kind: Auxiliary<Data>,
  options: AuxiliaryDeviceOptions<NoInfer<Data>>,
): Device<Data> {
  const bus = parent.kernel.get(auxiliaryBus);
  const name = `${kind.name}.${options.id ?? lowestFreeId(parent.kernel, kind)}`;
  const { data } = options;
  const free = (): unknown => options.free?.(data);

  // Until the device exists to free the data, the parent has to.
  const orphaned = parent.onRelease(free, `the data of ${name}`);
  const device = bus.addDevice({ name, parent: parent.device, data, release: free });
  orphaned.cancel();
  return parent.use(device) as Device<Data>;
}

/** Registers a driver until its owner ends. */
export function registerAuxiliaryDriver<Data, State>(
  owner: Scope,
  driver: AuxiliaryDriver<Data, State>,
): RegisteredDriver {
  return owner.use(owner.kernel.get(auxiliaryBus).addDriver(driver));
}

/** A module that registers one auxiliary driver. */
export function auxiliaryDriver<Data, State>(driver: AuxiliaryDriver<Data, State>): Module {
  return {
    name: driver.name,
    aliases: driver.ids.map(({ name }) => `auxiliary:${name}`),
    init: (module) => registerAuxiliaryDriver(module, driver),
  };
}
