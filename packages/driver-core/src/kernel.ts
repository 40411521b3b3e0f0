import type { MaybePromise } from "@plugbus/revocable";
import type { AsyncContext } from "./async/callbacks.js";
import { findStalls, type Stall } from "./async/stalls.js";
import { ignoreOutcome, undoneBy, type Registration } from "./registration.js";
import { runSteps } from "./async/steps.js";
import { boot, dismantle } from "./boot.js";
import type { CharacterDevices } from "./character/numbers.js";
import { Core } from "./core.js";
import { KernelError } from "./errors.js";
import type { KernelLog } from "./events/log.js";
import type { Uevent } from "./events/uevents.js";
import { createFileSystem, type FileSystem } from "./fs/file-system.js";
import { BusNode } from "./model/bus-node.js";
import type { Bus, BusType, ClassType, DeviceClass } from "./model/bus.js";
import type { Device, DeviceOptions } from "./model/device.js";
import type { Driver } from "./model/driver.js";
import { addDevice } from "./model/lifecycle.js";
import { PlatformBus } from "./model/platform.js";
import { describeDevices, type DeviceInfo } from "./model/snapshot.js";
import { Subsystem } from "./model/subsystem.js";
import type { KernelCommandLine } from "./modules/command-line.js";
import type { Module, Modules } from "./modules/module.js";
import type { PowerState } from "./power/power.js";
import type { BoundDevice } from "./scope/bound-device.js";
import { Scope } from "./scope/scope.js";
import type { Service } from "./scope/services.js";

export interface KernelOptions {
  /** Stamps the log, in microseconds. Without it, every line has the time 0. */
  readonly clock?: { now(): number } | undefined;
  /** `module.parameter=value` and bare parameters, separated by spaces. */
  readonly commandLine?: string | undefined;
  /** How many lines the log keeps. By default 10,000. */
  readonly logLines?: number | undefined;
  /** Real milliseconds after which a request that still waits is reported. By default 5,000. */
  readonly stallTimeout?: number | undefined;
  /**
   * In Node, a `new AsyncLocalStorage()`. With it the kernel can tell a callback that waits for its
   * own device from an outside request, and never rejects the second with `EDEADLK`.
   */
  readonly asyncContext?: AsyncContext | undefined;
  /** Loads modules from the catalogue when a device with one of their aliases is added. */
  readonly autoload?: boolean | undefined;
}

/** Something that is about to be taken through a scope. */
export interface Acquisition {
  readonly owner: Scope;
  readonly label: string;
  /** Set when the kernel is making a service on its first use. */
  readonly service?: Service<unknown>;
}

/** One instance of the driver model. It is also the scope that outlives all others. */
export class Kernel extends Scope implements Disposable, AsyncDisposable {
  readonly fs: FileSystem;
  readonly modules: Modules;
  readonly commandLine: KernelCommandLine;
  readonly characterDevices: CharacterDevices;
  /** The bus for devices that need no discovery. */
  readonly platform: PlatformBus;
  readonly #core: Core;

  constructor(options: KernelOptions = {}) {
    const core = new Core(options);
    super(core.lifetime);
    core.kernel = this;
    this.#core = core;
    this.fs = createFileSystem(core);
    this.modules = core.modules;
    this.commandLine = core.commandLine;
    this.characterDevices = core.numbers;
    this.platform = new PlatformBus(core);
    if (options.autoload) core.modules.loadOnUevents();
  }

  override get log(): KernelLog {
    return this.#core.log;
  }

  get powerState(): PowerState {
    return this.#core.power.state;
  }

  addBus<
    Data = undefined,
    Definition extends Driver<Context> = Driver<BoundDevice<Data>>,
    Context extends BoundDevice<Data> = BoundDevice<Data>,
  >(type: BusType<Data, Definition, Context>): Bus<Data, Definition> {
    const bus: Bus = new BusNode(this.#core, type as unknown as BusType).register();
    return bus as unknown as Bus<Data, Definition>;
  }

  addClass<Data = undefined>(type: ClassType<Data>): DeviceClass<Data> {
    const added: DeviceClass = new Subsystem(this.#core, type, "class").register();
    return added as DeviceClass<Data>;
  }

  /** Adds a device of no bus or class, such as a parent for others. It sends no uevents. */
  addDevice<Data = undefined>(
    options: DeviceOptions<Data> & { readonly data?: Data },
  ): Device<Data> {
    return addDevice(this.#core, undefined, options) as Device as Device<Data>;
  }

  findBus(name: string): Bus | undefined {
    return this.#core.buses.get(name);
  }

  /** Every device as plain data, each parent followed by its children. */
  describeDevices(): DeviceInfo[] {
    return describeDevices(this.#core);
  }

  /** This kernel's instance of a service, if there is one. A probe uses `require` instead. */
  find<T>(service: Service<T>): T | undefined {
    return this.#core.services.find(service);
  }

  /** Like `find`, but throws `ENODEV` if there is none. */
  get<T>(service: Service<T>): T {
    const instance = this.find(service);
    if (instance !== undefined) return instance;
    throw new KernelError("ENODEV", `nothing provides ${service.name}`, { service: service.name });
  }

  onUevent(listener: (event: Uevent) => void): Registration {
    return this.#core.uevents.subscribe(listener);
  }

  /** Calls `hook` before anything is taken through a scope. If it throws, the acquisition fails. */
  onAcquire(hook: (acquisition: Acquisition) => void): Registration {
    const entry = (acquisition: Acquisition): void => hook(acquisition);
    this.#core.acquisitionHooks.add(entry);
    return undoneBy(() => this.#core.acquisitionHooks.delete(entry));
  }

  /** All that the kernel, its modules and its bound devices hold, oldest first for each. */
  held(): { readonly owner: string; readonly label: string }[] {
    return [...this.#core.lifetimes()].flatMap((lifetime) =>
      lifetime
        .entries()
        .map(({ label }) => ({ owner: lifetime.name, label }))
        .reverse(),
    );
  }

  /** The callbacks and releases that are in progress, and the guards that they wait for. */
  stalls(): Stall[] {
    return findStalls(this.#core);
  }

  /** Waits until no probe, retry or teardown is in progress. */
  settle(): MaybePromise<void> {
    return this.#core.settle();
  }

  /**
   * Loads modules in order, or runs a function that does, with `syncState` held back. Then it
   * settles, and logs each device that is still deferred and each parameter that nothing knows.
   */
  boot(start: readonly Module[] | (() => unknown)): MaybePromise<void> {
    return runSteps(boot(this.#core, start));
  }

  /** Suspends consumers before suppliers. If one fails, the others resume and this throws. */
  suspend(): MaybePromise<void> {
    return this.#core.request("suspend", this.#core.power.suspend());
  }

  resume(): MaybePromise<void> {
    return this.#core.request("resume", this.#core.power.resume());
  }

  /** Calls `shutdown` on consumers before suppliers. Nothing is unbound or probed from then on. */
  shutdown(): MaybePromise<void> {
    return this.#core.request("shutdown", this.#core.power.shutdown());
  }

  /** Unbinds, unloads and removes everything. */
  dispose(): MaybePromise<void> {
    return this.#core.teardown(this.name, (errors) => dismantle(this.#core, errors));
  }

  [Symbol.dispose](): void {
    ignoreOutcome(this.dispose());
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.dispose();
  }
}
