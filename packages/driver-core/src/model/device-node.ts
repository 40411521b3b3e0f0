import type { MaybePromise } from "@plugbus/revocable";
import { synchronous } from "../base/callbacks.js";
import { KernelError } from "../base/errors.js";
import { prefixedLogger, type Logger } from "../base/log.js";
import { TrackedRegistration, type Registration } from "../base/registration.js";
import type { SmallSet } from "../base/small-set.js";
import type { Kernel } from "../kernel.js";
import { addAttributes, type AddedAttributes, type Attributes } from "./attributes.js";
import type { Binding } from "./binding.js";
import type { BusNode } from "./bus-node.js";
import { DeviceLifecycle } from "./device-lifecycle.js";
import type { Device, DeviceOptions, DeviceState } from "./device.js";
import type { DriverNode } from "./driver-node.js";
import type { RegisteredDriver } from "./driver.js";
import { addLink, type DeviceLink, type Link, type LinkOptions } from "./link.js";
import type { Model } from "./model.js";
import type { Subsystem } from "./subsystem.js";
import type { UeventSource, UeventVariables } from "./uevents.js";

/** Every `Device` is a `DeviceNode`. The interface only hides the kernel's own members. */
export function nodeOf(device: Device): DeviceNode {
  if (device instanceof DeviceNode) return device;
  throw new KernelError(
    "EINVAL",
    "expected a device of this kernel; a probe has its own as `.device`",
  );
}

export class DeviceNode extends TrackedRegistration implements Device, UeventSource {
  readonly model: Model;
  readonly name: string;
  readonly subsystem: Subsystem | undefined;
  readonly options: DeviceOptions<unknown>;
  readonly serial: number;
  readonly lifecycle: DeviceLifecycle = new DeviceLifecycle();
  parent: DeviceNode | undefined;
  /** Its path from the parent's directory: the name, after any levels that its class adds. */
  slot: string;
  // Most devices have none of these, so the collections are made on first use.
  childrenBySlot: Map<string, DeviceNode> | undefined;
  /** Children that have left the tree, and whose `release` has yet to end. */
  releasingChildren: SmallSet<DeviceNode> | undefined;
  supplierLinks: SmallSet<Link> | undefined;
  consumerLinks: SmallSet<Link> | undefined;
  addedAttributes: Set<AddedAttributes<Device>> | undefined;
  /** Belongs to the list of deferred probes, and is opaque to all else. */
  retryState: object | undefined;
  #log: Logger | undefined;
  #driverOverride: string | undefined;

  constructor(
    model: Model,
    subsystem: Subsystem | undefined,
    name: string,
    options: DeviceOptions<unknown>,
  ) {
    super();
    this.model = model;
    this.name = this.slot = name;
    this.subsystem = subsystem;
    this.options = options;
    this.serial = model.nextSerial();
  }

  get kernel(): Kernel {
    return this.model.runtime.kernel();
  }

  get data(): unknown {
    return this.options.data;
  }

  get path(): string {
    let path = this.slot;
    for (let above = this.parent; above; above = above.parent) path = `${above.slot}/${path}`;
    return `/devices/${path}`;
  }

  get children(): DeviceNode[] {
    return [...(this.childrenBySlot?.values() ?? [])];
  }

  get bus(): BusNode | undefined {
    return this.subsystem?.asBus;
  }

  get subsystemName(): string | undefined {
    return this.subsystem?.name;
  }

  get state(): DeviceState {
    return this.lifecycle.state;
  }

  get binding(): Binding | undefined {
    return this.lifecycle.binding;
  }

  get driver(): DriverNode | undefined {
    return this.lifecycle.binding?.driver;
  }

  get probeError(): KernelError | undefined {
    return this.lifecycle.probeError;
  }

  get isLeaving(): boolean {
    return this.lifecycle.isLeaving;
  }

  get online(): boolean {
    return this.lifecycle.online;
  }

  get canGoOffline(): boolean {
    return this.bus?.type.online !== undefined && this.bus.type.offline !== undefined;
  }

  get driverOverride(): string | undefined {
    return this.#driverOverride;
  }

  set driverOverride(name: string | undefined) {
    this.#driverOverride = name;
    this.bus?.index?.noteOverride(this);
  }

  get log(): Logger {
    return (this.#log ??= prefixedLogger(
      this.model.runtime.log,
      () => `${this.driver?.name ?? this.subsystemName ?? ""} ${this.name}`,
    ));
  }

  get nodeName(): string {
    return this.options.number?.nodeName ?? this.name.replaceAll("!", "/");
  }

  variables(): UeventVariables {
    const variables: Record<string, string> = {};
    const { number } = this.options;
    if (number) {
      variables.MAJOR = String(number.major);
      variables.MINOR = String(number.minor);
      variables.DEVNAME = this.nodeName;
      if (number.mode) variables.DEVMODE = `0${number.mode.toString(8).padStart(3, "0")}`;
    }
    if (this.driver) variables.DRIVER = this.driver.name;
    return { ...variables, ...synchronous(this.subsystem?.type.uevent?.(this), "uevent") };
  }

  probe(): MaybePromise<boolean> {
    return this.model.operations.probe(this);
  }

  bind(driver: RegisteredDriver | string, options?: { force?: boolean }): MaybePromise<void> {
    const name = typeof driver === "string" ? driver : driver.name;
    const found = this.bus?.findDriver(name);
    if (!found || (typeof driver !== "string" && driver !== found)) {
      const message = `the bus of ${this.name} has no driver ${name}`;
      throw new KernelError("ENODEV", message, { device: this.name, driver: name });
    }
    return this.model.operations.bind(this, found, options?.force ?? false);
  }

  unbind(): MaybePromise<void> {
    return this.model.operations.unbind(this);
  }

  remove(): MaybePromise<void> {
    return this.model.operations.remove(this);
  }

  dispose(): MaybePromise<void> {
    return this.remove();
  }

  linkTo(supplier: Device, options: LinkOptions = {}): DeviceLink {
    return addLink(this, nodeOf(supplier), options);
  }

  setOnline(online: boolean): MaybePromise<void> {
    return this.model.operations.setOnline(this, online);
  }

  moveTo(parent: Device | undefined): void {
    this.model.operations.move(this, parent && nodeOf(parent));
  }

  addAttributes(attributes: Attributes<Device>, scope?: Binding): Registration {
    if (this.state === "removed") {
      throw new KernelError("ENODEV", `${this.name} has gone`, { device: this.name });
    }
    return addAttributes((this.addedAttributes ??= new Set()), { attributes, scope }, (name) =>
      this.model.isInSysfs(`${this.path}/${name}`),
    );
  }

  changed(variables?: UeventVariables): void {
    // To a listener, an event after `remove` would make the device seem to exist again.
    if (this.state !== "removed") this.model.uevents.send(this, "change", variables);
  }
}
