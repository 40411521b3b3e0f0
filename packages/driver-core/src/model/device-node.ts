import { isPromise, type MaybePromise } from "@plugbus/revocable";
import type { Steps } from "../async/steps.js";
import { Turns } from "../async/turns.js";
import type { Binding } from "../binding/binding.js";
import type { Deferral } from "../binding/deferred.js";
import { bindDevice, probeDevice } from "../binding/probe.js";
import { unbindDevice } from "../binding/unbind.js";
import type { Core } from "../core.js";
import { KernelError } from "../errors.js";
import { createLogger, type Logger } from "../events/log.js";
import type { UeventSource, UeventVariables } from "../events/uevents.js";
import type { Kernel } from "../kernel.js";
import { addLink, type DeviceLink, type Link, type LinkOptions } from "../links/link.js";
import { setOnline } from "../power/online.js";
import { ignoreOutcome, Registration } from "../registration.js";
import type { BusNode } from "./bus-node.js";
import type { Device, DeviceOptions, DeviceState } from "./device.js";
import type { DriverNode } from "./driver-node.js";
import type { RegisteredDriver } from "./driver.js";
import { removeDevice } from "./lifecycle.js";
import type { Subsystem } from "./subsystem.js";
import type { SmallSet } from "../small-set.js";

/** Every `Device` is a node; the interface only hides what is the kernel's own business. */
export function nodeOf(device: Device): DeviceNode {
  if (device instanceof DeviceNode) return device;
  throw new KernelError(
    "EINVAL",
    "expected a device of this kernel; a probe has its own as `.device`",
  );
}

/** Where a device sits in the tree. */
export interface Placement {
  readonly name: string;
  /** Its path from the parent's directory: the name, after any levels that its class adds. */
  readonly slot: string;
  readonly parent: DeviceNode | undefined;
}

export class DeviceNode extends Registration implements Device, UeventSource {
  readonly core: Core;
  readonly name: string;
  readonly slot: string;
  readonly parent: DeviceNode | undefined;
  readonly subsystem: Subsystem | undefined;
  readonly bus: BusNode | undefined;
  readonly options: DeviceOptions<unknown>;
  readonly serial: number;
  readonly turns: Turns = new Turns();

  state: DeviceState = "unbound";
  /** Removal has been asked for. */
  dead = false;
  online = true;
  /** It is being offered to the bus's drivers, and will reach any that joins now. */
  scanning = false;
  retryQueued = false;
  /** A probe that starts while one of these waits behind it starts with its signal aborted. */
  unbindsQueued = 0;
  synced = false;
  binding: Binding | undefined;
  deferral: Deferral | undefined;
  probeError: KernelError | undefined;
  // Most devices have none of these, so the collections are made on first use.
  childrenBySlot: Map<string, DeviceNode> | undefined;
  supplierLinks: SmallSet<Link> | undefined;
  consumerLinks: SmallSet<Link> | undefined;
  /** The consumer links that held `syncState` back when they were last all looked at. */
  linksAwaited: Link[] | undefined;
  nodeInDev: Registration | undefined;
  #log: Logger | undefined;
  #driverOverride: string | undefined;

  constructor(
    core: Core,
    subsystem: Subsystem | undefined,
    placement: Placement,
    options: DeviceOptions<unknown>,
  ) {
    super();
    this.core = core;
    this.name = placement.name;
    this.slot = placement.slot;
    this.parent = placement.parent;
    this.subsystem = subsystem;
    this.bus = subsystem?.asBus;
    this.options = options;
    this.serial = core.nextSerial();
  }

  get kernel(): Kernel {
    return this.core.kernel;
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

  get subsystemName(): string | undefined {
    return this.subsystem?.name;
  }

  get driver(): DriverNode | undefined {
    return this.binding?.driver;
  }

  get driverOverride(): string | undefined {
    return this.#driverOverride;
  }

  set driverOverride(name: string | undefined) {
    this.#driverOverride = name;
    this.bus?.index?.noteOverride(this);
  }

  get log(): Logger {
    return (this.#log ??= createLogger((level, message) => {
      const owner = this.driver?.name ?? this.subsystemName ?? "";
      this.core.log[level](`${owner} ${this.name}: ${message}`);
    }));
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
    return { ...variables, ...this.subsystem?.type.uevent?.(this) };
  }

  probe(): MaybePromise<boolean> {
    return this.#request("probe", probeDevice(this));
  }

  bind(driver: RegisteredDriver | string, options?: { force?: boolean }): MaybePromise<void> {
    const name = typeof driver === "string" ? driver : driver.name;
    const found = this.bus?.findDriver(name);
    if (!found || (typeof driver !== "string" && driver !== found)) {
      const message = `the bus of ${this.name} has no driver ${name}`;
      throw new KernelError("ENODEV", message, { device: this.name, driver: name });
    }
    return this.#request("bind", bindDevice(this, found, options?.force ?? false));
  }

  unbind(): MaybePromise<void> {
    return this.requestUnbind(this.#insideCallback);
  }

  requestUnbind(byOwnCallback: boolean): MaybePromise<void> {
    const steps = this.core.reportingErrors(this.name, (errors) => unbindDevice(this, errors));
    return this.#request("unbind", steps, byOwnCallback);
  }

  remove(): MaybePromise<void> {
    const steps = this.core.reportingErrors(this.name, (errors) => removeDevice(this, errors));
    return this.#request("removal", steps);
  }

  dispose(): MaybePromise<void> {
    return this.remove();
  }

  linkTo(supplier: Device, options: LinkOptions = {}): DeviceLink {
    return addLink(this, nodeOf(supplier), options);
  }

  setOnline(online: boolean): MaybePromise<void> {
    return this.#request(online ? "online" : "offline", setOnline(this, online));
  }

  changed(variables?: UeventVariables): void {
    this.core.uevents.send(this, "change", variables);
  }

  get #insideCallback(): boolean {
    return this.binding !== undefined && this.core.callbacks.isInside(this.binding);
  }

  /** A request from the device's own callback is queued like any other, but cannot be waited for. */
  #request<T>(
    what: string,
    steps: Steps<T>,
    byOwnCallback = this.#insideCallback,
  ): MaybePromise<T> {
    if (!byOwnCallback) return this.core.request(`${what} of ${this.name}`, steps);
    const result = this.core.scheduler.run(steps);
    if (!isPromise(result)) return result;
    const step = this.binding?.step ?? "teardown";
    const message = `the ${step} of ${this.name} cannot wait for its own ${what}`;
    const refusal = Promise.reject(new KernelError("EDEADLK", message, { device: this.name }));
    ignoreOutcome(refusal);
    return refusal;
  }
}
