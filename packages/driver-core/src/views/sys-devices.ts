import { KernelError, messageOf } from "../base/errors.js";
import type { Attributes } from "../model/attributes.js";
import type { DeviceNode } from "../model/device-node.js";
import type { Model } from "../model/model.js";
import type { UeventSource } from "../model/uevents.js";
import { parameter, parseParameter } from "../modules/parameters.js";
import {
  directoryOf,
  union,
  type DirectoryNode,
  type FsNode,
  type LinkNode,
} from "../vfs/nodes.js";
import { addedDirectories, attributeDirectory } from "./attribute-files.js";
import { deviceLinkEntries, virtualLinksDirectory } from "./sys-links.js";

const PAGE_SIZE = 4096;

export function linkTo({ path }: { readonly path: string }): LinkNode {
  return { target: `/sys${path}` };
}

export function synthesizeUevent(model: Model, source: UeventSource, text: string): void {
  try {
    model.uevents.synthesize(source, text);
  } catch (error) {
    model.runtime.log.warn(`synth uevent: ${source.path}: ${messageOf(error)}`);
    throw error;
  }
}

const commonAttributes: Attributes<DeviceNode> = {
  uevent: {
    show: (device) =>
      Object.entries(device.subsystem ? device.variables() : {})
        .map(([name, value]) => `${name}=${value}`)
        .join("\n"),
    store(device, text) {
      try {
        synthesizeUevent(device.model, device, text);
      } catch (error) {
        device.log.error("uevent: failed to send synthetic uevent: -22");
        throw error;
      }
    },
  },
  power: {
    group: {
      runtime_status: { show: () => "unsupported" },
    },
  },
  dev: {
    visible: ({ options }) => options.number !== undefined,
    show: ({ options: { number } }) => (number ? `${number.major}:${number.minor}` : ""),
  },
  online: {
    visible: ({ canGoOffline }) => canGoOffline,
    show: ({ online }) => (online ? "1" : "0"),
    store: (device, text) =>
      device.setOnline(parseParameter("online", parameter.bool(), text) === true),
  },
  state_synced: {
    visible: ({ state, binding }) => state === "bound" && binding?.has("syncState") === true,
    show: (device) => (device.model.operations.isSynced(device) ? "1" : "0"),
  },
  driver_override: {
    visible: ({ bus }) => bus?.type.driverOverride === true,
    show: ({ driverOverride }) => driverOverride ?? "(null)",
    store(device, text) {
      if (text.length >= PAGE_SIZE - 1) throw new KernelError("EINVAL", "the name is too long");
      const [name] = text.split("\n");
      device.driverOverride = name === "" ? undefined : name;
    },
  },
};

function deviceDirectory(device: DeviceNode): DirectoryNode {
  const { subsystem, parent, binding, bus } = device;
  const bound = device.state === "bound" ? binding : undefined;
  return union(
    attributeDirectory(commonAttributes, device),
    directoryOf({
      subsystem: subsystem && linkTo(subsystem),
      device: subsystem && !bus && parent && linkTo(parent),
      driver: binding && linkTo(binding.driver),
    }),
    attributeDirectory(device.options.attributes, device),
    attributeDirectory(subsystem?.type.deviceAttributes, device),
    attributeDirectory(bound?.driver.definition.deviceAttributes, bound?.state, bound),
    ...addedDirectories(device.addedAttributes, device),
    slotsDirectory(device.childrenBySlot ?? new Map<string, DeviceNode>(), ""),
    { entries: () => deviceLinkEntries(device) },
  );
}

/** Slots with a slash in them appear as the levels that classes add, such as `misc/`. */
function slotsDirectory(devices: ReadonlyMap<string, DeviceNode>, prefix: string): DirectoryNode {
  function lookup(name: string): FsNode | undefined {
    const device = devices.get(prefix + name);
    if (device) return deviceDirectory(device);
    const level = `${prefix}${name}/`;
    for (const slot of devices.keys())
      if (slot.startsWith(level)) return slotsDirectory(devices, level);
    return undefined;
  }
  function* entries(): Iterable<[string, FsNode]> {
    const slots = [...devices.keys()].filter((slot) => slot.startsWith(prefix));
    for (const name of new Set(
      slots.map((slot) => slot.slice(prefix.length).replace(/\/.*/, "")),
    )) {
      const node = lookup(name);
      if (node) yield [name, node];
    }
  }
  return { entries, lookup };
}

export function devicesDirectory(model: Model): DirectoryNode {
  const virtual = union(slotsDirectory(model.topDevices, "virtual/"), virtualLinksDirectory(model));
  const system = slotsDirectory(model.topDevices, "system/");
  // A device of that name at the top of the tree takes the place of the directory.
  const fixed = { virtual, system: !model.topDevices.has("system") && system };
  return union(directoryOf(fixed), slotsDirectory(model.topDevices, ""));
}
