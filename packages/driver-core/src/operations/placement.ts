import { KernelError } from "../base/errors.js";
import type { DeviceNode } from "../model/device-node.js";
import { dependencyPath } from "../model/graph.js";

/** Where a device sits in the tree. */
export interface Place {
  readonly parent: DeviceNode | undefined;
  readonly slot: string;
}

/** The place of a device under a parent, or under its default one. It throws if that is not free. */
export function findPlace(
  device: DeviceNode,
  wanted: DeviceNode | undefined,
  directory = "",
): Place {
  const { model, name, subsystem, bus } = device;
  const parent = wanted ?? bus?.root;
  if (parent && (parent.isLeaving || parent.model !== model)) {
    const message = `the parent of ${name}, ${parent.name}, is not in this kernel`;
    throw new KernelError("ENODEV", message, { device: name, parent: parent.name });
  }
  // As in Linux, a class device gets a directory named after its class, unless its parent is one too.
  const needsClassLevel = subsystem && !bus && !(parent?.subsystem && !parent.bus);
  const levels = needsClassLevel ? `${parent ? "" : "virtual/"}${subsystem.name}/` : directory;
  const slot = levels + name;
  const twin = (parent ? parent.childrenBySlot : model.topDevices)?.get(slot);
  if (twin && twin !== device) throw alreadyExists(twin);
  return { parent, slot };
}

export function alreadyExists({ path, name }: DeviceNode): KernelError {
  return new KernelError("EEXIST", `${path} already exists`, { device: name });
}

export function siblingsOf({ parent, model }: DeviceNode): Map<string, DeviceNode> {
  return parent ? (parent.childrenBySlot ??= new Map<string, DeviceNode>()) : model.topDevices;
}

export function moveDevice(device: DeviceNode, wanted: DeviceNode | undefined): void {
  const { name, path } = device;
  if (device.isLeaving) throw new KernelError("ENODEV", `${name} has gone`, { device: name });
  const { parent, slot } = findPlace(device, wanted);
  if (parent === device.parent) return;
  const cycle = parent && dependencyPath(parent, device)?.map((step) => step.name);
  if (cycle) {
    const message = `the move would close a cycle: ${[name, ...cycle].join(" -> ")}`;
    throw new KernelError("ELOOP", message, { cycle: [name, ...cycle] });
  }
  siblingsOf(device).delete(device.slot);
  device.parent = parent;
  device.slot = slot;
  siblingsOf(device).set(slot, device);
  device.model.uevents.send(device, "move", { DEVPATH_OLD: path });
}
