import { Kernel } from "@plugbus/driver-core";
import { installPcResources } from "@plugbus/pc-resources";
import { formatResource } from "@plugbus/pnp-format";
import { pnpCore, pnpLayer } from "../src/index.js";
import { options } from "./options.js";

/** A kernel on a PC whose buses are empty. */
export function bareKernel(commandLine = "") {
  const nothing = { [Symbol.dispose]() {} };
  const kernel = new Kernel({ commandLine });
  installPcResources(kernel, {
    ports: { read8: () => 0xff, write8() {} },
    memory: {},
    interrupts: { listen: () => nothing },
    clock: { now: () => 0, delay() {}, schedule: () => nothing },
  });
  return kernel;
}

/** A device that keeps whatever it is set to, and records the operations that reach it. */
export function fakeDevice(id, needs, { control, calls = [], ...spec } = {}) {
  const hardware = { settings: spec.configuration?.settings ?? [], nextBoot: [], calls };
  return {
    hardware,
    ids: [id].flat(),
    options: options(...needs),
    ...spec,
    control: {
      get: () => ({ active: hardware.settings.length > 0, settings: hardware.settings }),
      set(settings) {
        calls.push(`set ${id}`);
        hardware.settings = settings;
      },
      setNextBoot: (settings) => (hardware.nextBoot = settings),
      disable() {
        calls.push(`disable ${id}`);
        hardware.settings = [];
      },
      ...control,
    },
  };
}

export function machine(specs = [], commandLine = "") {
  const kernel = bareKernel(commandLine);
  kernel.modules.load(pnpCore);
  const layer = kernel.get(pnpLayer);
  const protocol = layer.addProtocol("fake");
  const numbered = (list) => list.map((spec, number) => ({ ...spec, number }));
  const file = (device, name) => `/sys/bus/pnp/devices/${device.name}/${name}`;
  return {
    kernel,
    layer,
    protocol,
    devices: numbered(specs).map((spec) => protocol.addDevice(spec)),
    addCard: (number, id, devices) =>
      protocol.addCard({
        number,
        id,
        serial: 1,
        description: "A card",
        devices: numbered(devices),
      }),
    read: (device, name = "resources") => kernel.fs.readText(file(device, name)),
    write: (device, text) => kernel.fs.write(file(device, "resources"), `${text}\n`),
    log: () => kernel.log.entries().map(({ text }) => text),
  };
}

export const shown = (resources) => resources.map(formatResource).join(", ");

/** The errno name and message of what `act` throws. */
export function failure(act) {
  try {
    act();
  } catch (error) {
    return `${error.code}: ${error.message}`;
  }
  return "no failure";
}
