import type { MaybePromise } from "@plugbus/revocable";
import type { Steps } from "../async/steps.js";
import type { Core } from "../core.js";
import { KernelError } from "../errors.js";
import type { UeventSource } from "../events/uevents.js";
import { Registration, undoneBy } from "../registration.js";
import type { BusNode } from "./bus-node.js";
import type { ClassType, DeviceClass, DeviceInterface } from "./bus.js";
import { nodeOf, type DeviceNode } from "./device-node.js";
import type { Device, DeviceOptions } from "./device.js";
import { addDevice, checkName, removeAll } from "./lifecycle.js";

/** A class, and what a bus has in common with one: a named list of devices. */
export class Subsystem extends Registration implements DeviceClass, UeventSource {
  readonly core: Core;
  readonly name: string;
  readonly type: ClassType;
  readonly subsystemName: "bus" | "class";
  /** A device stays here until its removal has ended, which keeps its name taken. */
  readonly members: Map<string, DeviceNode> = new Map();
  readonly #registry: Map<string, Subsystem>;
  /** Each interface, with the devices that it has been told of. */
  readonly #interfaces = new Map<{ listener: DeviceInterface<unknown> }, Set<DeviceNode>>();
  #closing = false;

  constructor(core: Core, type: ClassType, kind: "bus" | "class") {
    super();
    checkName(kind, type.name);
    this.core = core;
    this.name = type.name;
    this.type = type;
    this.subsystemName = kind;
    this.#registry = kind === "bus" ? core.buses : core.classes;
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
    this.core.uevents.send(this, "add");
    return this;
  }

  addDevice(options: DeviceOptions<unknown>): DeviceNode {
    this.checkOpen();
    return addDevice(this.core, this, options);
  }

  findDevice(name: string): DeviceNode | undefined {
    const device = this.members.get(name);
    return device?.dead ? undefined : device;
  }

  *devices(after?: Device): Iterable<DeviceNode> {
    const start = after ? nodeOf(after).serial : -1;
    for (const device of this.members.values()) {
      if (device.serial > start && !device.dead) yield device;
    }
  }

  addInterface(listener: DeviceInterface<unknown>): Registration {
    const key = { listener };
    const known = new Set<DeviceNode>();
    this.#interfaces.set(key, known);
    for (const device of this.devices()) this.introduce(device);
    return undoneBy(() => {
      this.#interfaces.delete(key);
      for (const device of known) this.core.guarded(() => listener.remove?.(device));
    });
  }

  introduce(device: DeviceNode): void {
    for (const [{ listener }, known] of this.#interfaces) {
      if (device.dead || known.has(device)) continue;
      known.add(device);
      this.core.guarded(() => listener.add?.(device));
    }
  }

  withdraw(device: DeviceNode): void {
    for (const [{ listener }, known] of this.#interfaces) {
      if (known.delete(device)) this.core.guarded(() => listener.remove?.(device));
    }
  }

  dispose(): MaybePromise<void> {
    return this.core.teardown(this.path, (errors) => this.unregister(errors));
  }

  *unregister(errors: unknown[]): Steps {
    this.#closing = true;
    yield* this.removeContents(errors);
    if (this.#registry.get(this.name) !== this) return;
    this.#registry.delete(this.name);
    this.core.uevents.send(this, "remove");
  }

  protected *removeContents(errors: unknown[]): Steps {
    yield* removeAll(this.members.values(), errors);
  }

  protected checkOpen(): void {
    if (!this.#closing) return;
    const message = `the ${this.subsystemName} ${this.name} is not registered`;
    throw new KernelError("EINVAL", message, { [this.subsystemName]: this.name });
  }
}
