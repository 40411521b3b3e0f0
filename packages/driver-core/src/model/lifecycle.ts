import { isPromise } from "@plugbus/revocable";
import type { Steps } from "../async/steps.js";
import { probeDevice } from "../binding/probe.js";
import { releaseDriver } from "../binding/unbind.js";
import type { Core } from "../core.js";
import { KernelError, messageOf } from "../errors.js";
import { addLink, dropAllLinks } from "../links/link.js";
import { DeviceNode, nodeOf, type Placement } from "./device-node.js";
import type { DeviceOptions } from "./device.js";
import type { Subsystem } from "./subsystem.js";

/** Refuses what cannot be one level of a path in /sys. */
export function checkName(kind: string, name: unknown): asserts name is string {
  if (typeof name === "string" && !/^\.{0,2}$|[/\n]/.test(name)) return;
  throw new KernelError("EINVAL", `${JSON.stringify(name)} cannot name a ${kind}`, { name });
}

function place(subsystem: Subsystem | undefined, options: DeviceOptions<unknown>): Placement {
  const bus = subsystem?.asBus;
  const prefix = bus?.type.devicePrefix;
  const numbered =
    prefix === undefined || options.id === undefined ? undefined : prefix + String(options.id);
  const name = (options.name ?? numbered)?.replaceAll("/", "!");
  checkName("device", name);

  const parent = options.parent ? nodeOf(options.parent) : bus?.root;
  if (!subsystem || bus || (parent?.subsystem && !parent.bus)) return { name, slot: name, parent };
  return { name, slot: `${parent ? "" : "virtual/"}${subsystem.name}/${name}`, parent };
}

function siblingsOf({ parent, core }: DeviceNode): Map<string, DeviceNode> {
  return parent ? (parent.childrenBySlot ??= new Map<string, DeviceNode>()) : core.topDevices;
}

function checkPlace(device: DeviceNode): void {
  const { core, name, parent, subsystem } = device;
  if (parent && (parent.dead || parent.core !== core)) {
    const message = `the parent of ${name}, ${parent.name}, is not in this kernel`;
    throw new KernelError("ENODEV", message, { device: name, parent: parent.name });
  }
  const twin = siblingsOf(device).get(device.slot) ?? subsystem?.members.get(name);
  if (twin) throw new KernelError("EEXIST", `${twin.path} already exists`, { device: name });
}

export function addDevice(
  core: Core,
  subsystem: Subsystem | undefined,
  options: DeviceOptions<unknown>,
): DeviceNode {
  const device = new DeviceNode(core, subsystem, place(subsystem, options), options);
  checkPlace(device);
  try {
    for (const supplier of options.suppliers ?? []) addLink(device, nodeOf(supplier), {});
    if (options.number) device.nodeInDev = core.numbers.addNode(device, options.number);
  } catch (error) {
    dropAllLinks(device);
    throw error;
  }
  siblingsOf(device).set(device.slot, device);
  subsystem?.members.set(device.name, device);
  device.bus?.index?.addDevice(device);
  device.parent?.binding?.noteChild(device);

  device.bus?.notify("add-device", device);
  core.uevents.send(device, "add");
  if (device.bus?.autoprobe) core.scheduler.start(probeDevice(device));
  subsystem?.introduce(device);
  return device;
}

export function* removeDevice(device: DeviceNode, errors: unknown[]): Steps {
  const { core, bus, subsystem } = device;
  device.dead = true;
  const turn = device.turns.take();
  if (turn) {
    device.binding?.abort();
    yield turn;
  }
  try {
    if (device.state === "removed") return;
    bus?.notify("del-device", device);
    void device.nodeInDev?.dispose();
    subsystem?.withdraw(device);
    if (device.binding) yield* releaseDriver(device.binding, errors);
    // Linux would leave these behind as orphans.
    if (device.childrenBySlot) yield* removeAll(device.children, errors);
    core.deferred.deviceRemoved(device);
    dropAllLinks(device);

    device.state = "removed";
    siblingsOf(device).delete(device.slot);
    subsystem?.members.delete(device.name);
    bus?.index?.removeDevice(device);
    bus?.notify("removed-device", device);
    core.uevents.send(device, "remove");
    const releasing = device.options.release?.(device);
    if (isPromise(releasing)) yield releasing;
  } catch (error) {
    device.log.error(`release failed: ${messageOf(error)}`);
    errors.push(error);
  } finally {
    device.turns.end();
  }
}

/** Removes devices, the last one first. */
export function* removeAll(devices: Iterable<DeviceNode>, errors: unknown[]): Steps {
  for (const device of [...devices].reverse()) yield removeDevice(device, errors);
}
