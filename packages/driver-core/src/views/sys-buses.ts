import { KernelError } from "../base/errors.js";
import type { Attributes } from "../model/attributes.js";
import type { BusNode } from "../model/bus-node.js";
import type { DeviceNode } from "../model/device-node.js";
import type { DriverNode } from "../model/driver-node.js";
import type { Model } from "../model/model.js";
import { directoryOf, directoryOver, union, type DirectoryNode } from "../vfs/nodes.js";
import { addedDirectories, attributeDirectory } from "./attribute-files.js";
import { linkTo, synthesizeUevent } from "./sys-devices.js";
import { linkClassDirectory } from "./sys-links.js";

function deviceNamed(bus: BusNode, name: string): DeviceNode {
  const device = bus.findDevice(name);
  if (device) return device;
  throw new KernelError("ENODEV", `the bus ${bus.name} has no device ${name}`, { device: name });
}

const busAttributes: Attributes<BusNode> = {
  uevent: { store: (bus, text) => synthesizeUevent(bus.model, bus, text) },
  drivers_probe: { store: (bus, name) => deviceNamed(bus, name).probe() },
  drivers_autoprobe: {
    show: (bus) => (bus.autoprobe ? "1" : "0"),
    store: (bus, text) => (bus.autoprobe = !text.startsWith("0")),
  },
};

const showsBindFiles = ({ definition }: DriverNode): boolean => !definition.hideBindFiles;

const driverAttributes: Attributes<DriverNode> = {
  uevent: { store: (driver, text) => synthesizeUevent(driver.bus.model, driver, text) },
  bind: {
    visible: showsBindFiles,
    store: (driver, name) => deviceNamed(driver.bus, name).bind(driver),
  },
  unbind: {
    visible: showsBindFiles,
    store(driver, name) {
      const device = deviceNamed(driver.bus, name);
      if (device.driver === driver) return device.unbind();
      throw new KernelError("ENODEV", `${name} is not bound to ${driver.name}`, { device: name });
    },
  },
};

function driverDirectory(driver: DriverNode): DirectoryNode {
  return union(
    attributeDirectory(driverAttributes, driver),
    attributeDirectory(driver.definition.attributes, driver),
    attributeDirectory(driver.bus.type.driverAttributes, driver),
    ...addedDirectories(driver.addedAttributes, undefined),
    {
      entries: () => driver.lifecycle.bindings().map(({ device }) => [device.name, linkTo(device)]),
    },
  );
}

export function busDirectory(bus: BusNode): DirectoryNode {
  return union(
    directoryOf({
      devices: directoryOver(bus.members, linkTo),
      drivers: directoryOver(bus.driversByName, driverDirectory),
    }),
    attributeDirectory(busAttributes, bus),
    attributeDirectory(bus.type.attributes, undefined),
    ...addedDirectories(bus.addedAttributes, undefined),
  );
}

export function classesDirectory(model: Model): DirectoryNode {
  return union(
    directoryOver(model.classes, ({ members, type, addedAttributes }) =>
      union(
        directoryOver(members, linkTo),
        attributeDirectory(type.attributes, undefined),
        ...addedDirectories(addedAttributes, undefined),
      ),
    ),
    linkClassDirectory(model),
  );
}
