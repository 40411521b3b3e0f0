import { isPromise } from "@plugbus/revocable";
import { messageOf } from "../base/errors.js";
import { checkName } from "../base/names.js";
import { SmallSet } from "../base/small-set.js";
import type { Steps } from "../base/steps.js";
import { DeviceNode, nodeOf } from "../model/device-node.js";
import type { DeviceNumber, DeviceOptions } from "../model/device.js";
import { addLink, dropAllLinks } from "../model/link.js";
import type { Model } from "../model/model.js";
import type { Subsystem } from "../model/subsystem.js";
import { Call, type CallOwner } from "../scheduling/calls.js";
import type { DeferredProbes } from "./deferred.js";
import { unregisterDriver } from "./drivers.js";
import { alreadyExists, findPlace, siblingsOf } from "./placement.js";
import type { Prober } from "./probe.js";
import { releaseDriver } from "./unbind.js";

/** Keeps the entries of numbered devices in /dev. The layer of character devices implements it. */
export interface NodeTable {
  addNode(device: DeviceNode, number: DeviceNumber): void;
  removeNode(device: DeviceNode, number: DeviceNumber): void;
}

export interface DeviceTreeParts {
  readonly model: Model;
  readonly deferred: DeferredProbes;
  readonly prober: Prober;
  readonly nodes: NodeTable;
  /** The owner of callbacks that belong to no binding. */
  readonly kernel: CallOwner;
}

/** Adds devices to the tree and removes them. */
export class DeviceTree {
  readonly #parts: DeviceTreeParts;

  constructor(parts: DeviceTreeParts) {
    this.#parts = parts;
  }

  add(
    subsystem: Subsystem | undefined,
    options: DeviceOptions<unknown>,
    directory?: string,
  ): DeviceNode {
    const { model, nodes } = this.#parts;
    const device = new DeviceNode(model, subsystem, nameOf(subsystem, options), options);
    const { parent, slot } = findPlace(device, options.parent && nodeOf(options.parent), directory);
    const twin = subsystem?.members.get(device.name);
    if (twin) throw alreadyExists(twin);
    device.parent = parent;
    device.slot = slot;
    try {
      if (options.suppliers)
        for (const other of options.suppliers) addLink(device, nodeOf(other), {});
      if (options.number) nodes.addNode(device, options.number);
    } catch (error) {
      dropAllLinks(device);
      throw error;
    }
    siblingsOf(device).set(slot, device);
    subsystem?.members.set(device.name, device);
    device.bus?.index?.addDevice(device);
    const adder = parent?.state === "probing" ? parent.binding : undefined;
    if (adder && model.runtime.calls.likelyCallOf(adder)) adder.firstChild ??= device.name;
    this.#announce(device);
    return device;
  }

  /** Unbinds a device, removes its children and links, takes it out of the tree and releases it. */
  *remove(device: DeviceNode, errors: unknown[]): Steps {
    const { model, deferred, nodes, kernel } = this.#parts;
    const { lifecycle, bus, subsystem, options } = device;
    const turn = model.runtime.scheduler.lock(lifecycle);
    lifecycle.removalRequested(turn !== undefined);
    if (turn) yield turn;
    try {
      if (lifecycle.state === "removed") return;
      bus?.notify("del-device", device);
      if (options.number) nodes.removeNode(device, options.number);
      subsystem?.removeFromInterfaces(device);
      if (lifecycle.binding) yield releaseDriver(lifecycle.binding, errors);
      // Linux would leave the children behind as orphans.
      if (device.childrenBySlot) yield* this.removeAll(device.childrenBySlot, errors);
      if (device.releasingChildren) {
        for (const child of device.releasingChildren.toArray()) yield this.remove(child, errors);
      }
      deferred.deviceRemoved(device);
      dropAllLinks(device);

      lifecycle.removed();
      siblingsOf(device).delete(device.slot);
      if (options.release && device.parent) {
        (device.parent.releasingChildren ??= new SmallSet()).add(device);
      }
      subsystem?.members.delete(device.name);
      bus?.index?.removeDevice(device);
      if (bus) bus.notify("removed-device", device, "remove");
      else model.uevents.send(device, "remove");
      if (!options.release) return;
      try {
        const call = new Call(kernel, "transition", `release of ${device.name}`);
        const releasing = model.runtime.calls.run(call, () => options.release?.(device));
        if (isPromise(releasing)) yield releasing;
      } catch (error) {
        device.log.error(`release failed: ${messageOf(error)}`, { cause: error });
        errors.push(error);
      }
    } finally {
      device.parent?.releasingChildren?.delete(device);
      device.markEnded();
      lifecycle.unlock();
    }
  }

  /** Removes devices, the newest first. One that has left the map meanwhile is skipped. */
  *removeAll(devices: ReadonlyMap<string, DeviceNode>, errors: unknown[]): Steps {
    for (const [key, device] of [...devices].reverse()) {
      const hasMoved = devices.get(key) !== device && !device.isLeaving;
      if (!hasMoved) yield this.remove(device, errors);
    }
  }

  *removeSubsystem(subsystem: Subsystem, errors: unknown[]): Steps {
    const bus = subsystem.asBus;
    subsystem.close();
    yield* this.removeAll(subsystem.members, errors);
    for (const driver of [...(bus?.drivers() ?? [])].reverse()) {
      yield* unregisterDriver(this.#parts.deferred, driver, errors) ?? [];
    }
    if (bus?.root) yield this.remove(bus.root, errors);
    subsystem.unregister();
  }

  /** Listeners hear of a device before its first probe, even if a listener is what adds it. */
  #announce(device: DeviceNode): void {
    const { model, deferred } = this.#parts;
    const { events } = model;
    const { bus } = device;
    events.hold();
    if (bus) bus.notify("add-device", device, "add");
    else model.uevents.send(device, "add");
    // A listener may probe, unbind or remove the device first, and then this probe is skipped.
    const hasListeners = events.pending;
    if (hasListeners && bus) deferred.markDue(device);
    if (hasListeners) events.afterDelivery(() => this.#start(device, true));
    events.release();
    if (!hasListeners) this.#start(device, false);
  }

  #start(device: DeviceNode, onlyIfDue: boolean): void {
    const { model, deferred, prober } = this.#parts;
    const wanted = onlyIfDue ? deferred.isDue(device) : device.bus?.autoprobe;
    if (wanted) model.runtime.scheduler.start(prober.probeDevice(device, onlyIfDue));
    device.subsystem?.addToInterfaces(device);
  }
}

function nameOf(subsystem: Subsystem | undefined, { name, id }: DeviceOptions<unknown>): string {
  const prefix = subsystem?.asBus?.type.devicePrefix;
  const given = name ?? (prefix === undefined || id === undefined ? undefined : `${prefix}${id}`);
  const usable = given?.includes("/") ? given.replaceAll("/", "!") : given;
  checkName("device", usable);
  return usable;
}
