import type { MaybePromise } from "@plugbus/revocable";
import { callReporting } from "../base/callbacks.js";
import { messageOf } from "../base/errors.js";
import { EventQueue } from "../base/listeners.js";
import type { Call } from "../scheduling/calls.js";
import type { ScopeRuntime } from "../scope/runtime.js";
import type { Service } from "../scope/services.js";
import type { Binding } from "./binding.js";
import type { BusNode } from "./bus-node.js";
import type { DeviceNode } from "./device-node.js";
import type { DeviceOptions } from "./device.js";
import type { DriverNode } from "./driver-node.js";
import type { Driver } from "./driver.js";
import type { Link, LinkOptions } from "./link.js";
import type { Subsystem } from "./subsystem.js";
import { Uevents } from "./uevents.js";

/** What the public methods of devices, drivers and buses do. The layer above implements it. */
export interface Operations {
  addDevice(subsystem: Subsystem | undefined, options: DeviceOptions<unknown>): DeviceNode;
  /** Adds the default parent of a bus's devices, in `directory` below /sys/devices. */
  addRootDevice(name: string, directory: string): DeviceNode;
  remove(device: DeviceNode): MaybePromise<void>;
  move(device: DeviceNode, parent: DeviceNode | undefined): void;
  probe(device: DeviceNode): MaybePromise<boolean>;
  bind(device: DeviceNode, driver: DriverNode, force: boolean): MaybePromise<void>;
  /** `ownCall` is the callback of the device's driver that makes the request, if that is known. */
  unbind(device: DeviceNode, ownCall?: Call): MaybePromise<void>;
  setOnline(device: DeviceNode, online: boolean): MaybePromise<void>;
  addDriver(bus: BusNode, definition: Driver): DriverNode;
  removeDriver(driver: DriverNode): MaybePromise<void>;
  removeSubsystem(subsystem: Subsystem): MaybePromise<void>;
  requireService<T>(binding: Binding, service: Service<T>): T;
  requireSupplier(device: DeviceNode, supplier: DeviceNode, options: LinkOptions): void;
  linkUnmanaged(link: Link, retryConsumer: boolean): void;
  deferralOf(device: DeviceNode): { readonly reason: string } | undefined;
  isSynced(device: DeviceNode): boolean;
}

/** The devices, buses and classes of one kernel, and the events that tell of their changes. */
export class Model<Implementation extends Operations = Operations> {
  readonly runtime: ScopeRuntime;
  readonly operations: Implementation;
  readonly buses: Map<string, BusNode> = new Map();
  readonly classes: Map<string, Subsystem> = new Map();
  /** The devices without a parent, by slot. */
  readonly topDevices: Map<string, DeviceNode> = new Map();
  /** Bus notifiers and uevent listeners share it, so that each hears all events in one order. */
  readonly events: EventQueue = new EventQueue((listener) => this.callListener(listener));
  readonly uevents: Uevents;
  /** Whether a path below /sys exists. */
  readonly isInSysfs: (path: string) => boolean;
  #serial = 0;

  constructor(
    runtime: ScopeRuntime,
    isInSysfs: (path: string) => boolean,
    createOperations: (model: Model) => Implementation,
  ) {
    this.runtime = runtime;
    this.isInSysfs = isInSysfs;
    this.uevents = new Uevents(this.events, this.#logError);
    this.operations = createOperations(this);
  }

  /** Numbers things in the order in which they happen. */
  nextSerial(): number {
    return this.#serial++;
  }

  /** The given devices and all below them, each parent before its children. */
  *devices(roots: Iterable<DeviceNode> = this.topDevices.values()): Generator<DeviceNode, void> {
    const stack = [...roots].reverse();
    for (let device = stack.pop(); device; device = stack.pop()) {
      yield device;
      if (device.childrenBySlot) for (const child of device.children.reverse()) stack.push(child);
    }
  }

  /** A listener's failure is logged, and disturbs neither other listeners nor the transition. */
  callListener(listener: () => unknown): void {
    callReporting(() => this.runtime.calls.runDetached(listener), this.#logError);
  }

  readonly #logError = (error: unknown): void =>
    this.runtime.log.error(messageOf(error), { cause: error });
}
