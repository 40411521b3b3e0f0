import {
  undoneBy,
  type BoundDevice,
  type Device,
  type Kernel,
  type Module,
  type RegisteredDriver,
  type Scope,
} from "@plugbus/driver-core";
import { auxiliaryBus, type Auxiliary, type AuxiliaryDriver } from "./bus.js";

const DEVICES = "/sys/bus/auxiliary/devices";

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
  while (fs.exists(`${DEVICES}/${name}.${id}`)) id++;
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
  const freeing = undoneBy(() => options.free?.(data));
  const release = (): unknown => freeing.dispose();

  // Until the parent holds the device, this action stands in for it. A listener or the child's own
  // probe may unbind the parent meanwhile, and the data must still outlast the child.
  const isNameTaken = parent.kernel.fs.exists(`${DEVICES}/${name}`);
  const standIn = parent.onRelease(() => {
    const added = parent.device.children.find((child) => child.name === name);
    return added && !isNameTaken ? added.remove() : release();
  }, `the data of ${name}`);
  let device: Device;
  try {
    device = bus.addDevice({ name, parent: parent.device, data, release });
  } catch (error) {
    // The parent's scope logs a failure of `free`, which must not replace this error.
    void (async () => await standIn.dispose())().catch(() => undefined);
    throw error;
  }
  standIn.cancel();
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
