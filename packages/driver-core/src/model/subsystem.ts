import type { MaybePromise } from "@plugbus/revocable";
import { KernelError } from "../base/errors.js";
import { checkName } from "../base/names.js";
import { TrackedRegistration, undoneBy, type Registration } from "../base/registration.js";
import { addAttributes, type AddedAttributes, type Attributes } from "./attributes.js";
import type { BusNode } from "./bus-node.js";
import type { ClassType, DeviceClass, DeviceInterface } from "./bus.js";
import { nodeOf, type DeviceNode } from "./device-node.js";
import type { Device, DeviceOptions } from "./device.js";
import type { Model } from "./model.js";
import type { UeventSource } from "./uevents.js";

/** A class, and what a bus has in common with one: a named list of devices. */
export class Subsystem extends TrackedRegistration implements DeviceClass, UeventSource {
  readonly model: Model;
  readonly name: string;
  readonly type: ClassType;
  readonly subsystemName: "bus" | "class";
  /** A device stays here until its removal has ended, which keeps its name taken. */
  readonly members: Map<string, DeviceNode> = new Map();
  readonly addedAttributes: Set<AddedAttributes<undefined>> = new Set();
  readonly #registry: Map<string, Subsystem>;
  /** Each interface, with the devices for which its `add` has been called. */
  readonly #interfaces = new Set<{ listener: DeviceInterface<unknown>; known: Set<DeviceNode> }>();
  #isClosed = false;

  constructor(model: Model, type: ClassType, kind: "bus" | "class") {
    super();
    checkName(kind, type.name);
    this.model = model;
    this.name = type.name;
    this.type = type;
    this.subsystemName = kind;
    this.#registry = kind === "bus" ? model.buses : model.classes;
    if (this.#registry.has(this.name)) {
      throw new KernelError("EEXIST", `${this.path} already exists`, { [kind]: this.name });
    }
  }

  get asBus(): BusNode | undefined {
    return undefined;
  }

  get path(): string {
    return `/${this.subsystemName}/${this.name}`;
  }

  register(): this {
    this.#registry.set(this.name, this);
    this.model.uevents.send(this, "add");
    return this;
  }

  /** Refuses new devices and drivers from now on. */
  close(): void {
    this.#isClosed = true;
  }

  unregister(): void {
    if (this.#registry.get(this.name) !== this) return;
    this.#registry.delete(this.name);
    this.model.uevents.send(this, "remove");
    this.markEnded();
  }

  addDevice(options: DeviceOptions<unknown>): DeviceNode {
    this.checkOpen();
    return this.model.operations.addDevice(this, options);
  }

  findDevice(name: string): DeviceNode | undefined {
    const device = this.members.get(name);
    return device?.isLeaving ? undefined : device;
  }

  *devices(after?: Device): Iterable<DeviceNode> {
    const start = after ? nodeOf(after).serial : -1;
    for (const device of this.members.values()) {
      if (device.serial > start && !device.isLeaving) yield device;
    }
  }

  addAttributes(attributes: Attributes<undefined>): Registration {
    return addAttributes(this.addedAttributes, { attributes }, (name) =>
      this.model.isInSysfs(`${this.path}/${name}`),
    );
  }

  addInterface(listener: DeviceInterface<unknown>): Registration {
    const entry = { listener, known: new Set<DeviceNode>() };
    this.#interfaces.add(entry);
    for (const device of this.devices()) this.addToInterfaces(device);
    return undoneBy(() => {
      this.#interfaces.delete(entry);
      for (const device of entry.known) this.model.callListener(() => listener.remove?.(device));
    });
  }

  addToInterfaces(device: DeviceNode): void {
    if (this.#interfaces.size === 0) return;
    for (const { listener, known } of this.#interfaces) {
      if (device.isLeaving || known.has(device)) continue;
      known.add(device);
      this.model.callListener(() => listener.add?.(device));
    }
  }

  removeFromInterfaces(device: DeviceNode): void {
    if (this.#interfaces.size === 0) return;
    for (const { listener, known } of this.#interfaces) {
      if (known.delete(device)) this.model.callListener(() => listener.remove?.(device));
    }
  }

  dispose(): MaybePromise<void> {
    return this.model.operations.removeSubsystem(this);
  }

  protected checkOpen(): void {
    if (!this.#isClosed) return;
    const message = `the ${this.subsystemName} ${this.name} is not registered`;
    throw new KernelError("EINVAL", message, { [this.subsystemName]: this.name });
  }
}
