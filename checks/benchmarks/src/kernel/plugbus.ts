import {
  definePlugin,
  defineService,
  Kernel,
  type BoundDevice,
  type Device,
  type Driver,
  type Registration,
} from "@plugbus/driver-core";
import type { Contender, Job, Tally } from "./measure.js";

function start(device: BoundDevice, tally: Tally): void {
  tally.started++;
  device.onRelease(() => tally.stopped++);
}

function countingDriver(tally: Tally): Driver {
  return { name: "counting", probe: (device) => start(device, tally) };
}

/** Binds `size` devices, and gives those whose removal unbinds them all. */
export type Layout = (size: number, tally: Tally) => Device[];

const independent: Layout = (size, tally) => {
  const bus = new Kernel().addBus({ name: "bench", devicePrefix: "device" });
  bus.addDriver(countingDriver(tally));
  return Array.from({ length: size }, (_, id) => bus.addDevice({ id }));
};

function startInChain(device: BoundDevice, id: number, tally: Tally): void {
  if (id > 0) device.require(defineService(`service${id - 1}`));
  device.provide(defineService(`service${id}`), {});
  start(device, tally);
}

const serviceChain: Layout = (size, tally) => {
  const bus = new Kernel().addBus<number>({ name: "bench", devicePrefix: "device" });
  bus.addDriver({ name: "link", probe: (device) => startInChain(device, device.data, tally) });
  for (let id = size - 1; id > 0; id--) bus.addDevice({ id, data: id });
  return [bus.addDevice({ id: 0, data: 0 })];
};

const linkChain: Layout = (size, tally) => {
  const bus = new Kernel().addBus({ name: "bench", devicePrefix: "device" });
  let first = bus.addDevice({ id: size - 1 });
  for (let id = size - 2; id >= 0; id--) {
    const supplier = bus.addDevice({ id });
    first.linkTo(supplier);
    first = supplier;
  }
  bus.addDriver(countingDriver(tally));
  return [first];
};

export const layouts = {
  devices: independent,
  "chain of links": linkChain,
  "chain of services": serviceChain,
};

export function bindAndRemove(layout: Layout): Job {
  return (size, tally) => {
    for (const device of layout(size, tally)) void device.remove();
  };
}

/** One driver with many devices, on a bus of its own. */
export const ownBus: Contender = {
  name: "plugbus, own bus",
  devices: bindAndRemove(independent),
  chain: bindAndRemove(serviceChain),
};

/** No probe here waits, so loading gives no promise. */
function load(kernel: Kernel, id: number, probe: (device: BoundDevice) => void): Registration {
  return kernel.modules.load(definePlugin({ name: `plugin${id}`, probe })) as Registration;
}

/** The same jobs with a module, a driver and a device for each plugin, as `definePlugin` makes. */
export const plugins: Contender = {
  name: "plugbus, definePlugin",

  devices(size, tally) {
    const kernel = new Kernel();
    const loaded = Array.from({ length: size }, (_, id) =>
      load(kernel, id, (device) => start(device, tally)),
    );
    for (const plugin of loaded) void plugin.dispose();
  },

  chain(size, tally) {
    const kernel = new Kernel();
    let first: Registration | undefined;
    for (let id = size - 1; id >= 0; id--) {
      first = load(kernel, id, (device) => startInChain(device, id, tally));
    }
    return first?.dispose();
  },
};
