import type { MaybePromise } from "@plugbus/revocable";
import { KernelError } from "./base/errors.js";
import type { KernelLog } from "./base/log.js";
import { ignoreOutcome, type Registration } from "./base/registration.js";
import { runSteps } from "./base/steps.js";
import { boot, tearDown } from "./boot.js";
import type { CharacterDevices } from "./character/numbers.js";
import type { BoundDevice } from "./model/bound-device.js";
import { BusNode } from "./model/bus-node.js";
import type { Bus, BusType, ClassType, DeviceClass } from "./model/bus.js";
import type { Device, DeviceOptions } from "./model/device.js";
import type { Driver, SuspendTarget } from "./model/driver.js";
import { describeDevices, type DeviceInfo } from "./model/snapshot.js";
import { Subsystem } from "./model/subsystem.js";
import type { Uevent } from "./model/uevents.js";
import type { KernelCommandLine } from "./modules/command-line.js";
import type { Module, Modules } from "./modules/module.js";
import { assemble, lifetimesOf, type KernelOptions, type Parts } from "./parts.js";
import { PlatformBus } from "./platform/platform-bus.js";
import type { PowerState, Syscore } from "./power/power.js";
import type { Stall } from "./scheduling/requests.js";
import type { Acquisition } from "./scope/runtime.js";
import { Scope } from "./scope/scope.js";
import type { Service } from "./scope/services.js";
import type { FileSystem } from "./views/file-system.js";

/** One instance of the driver model. It is also the scope that outlives all others. */
export class Kernel extends Scope implements Disposable, AsyncDisposable {
  readonly fs: FileSystem;
  readonly modules: Modules;
  readonly commandLine: KernelCommandLine;
  readonly characterDevices: CharacterDevices;
  /** The bus for devices that need no discovery. */
  readonly platform: PlatformBus;
  readonly #parts: Parts;

  constructor(options: KernelOptions = {}) {
    const parts = assemble(options, (): Kernel => this);
    super(parts.root);
    this.#parts = parts;
    this.fs = parts.fs;
    this.modules = parts.modules;
    this.commandLine = parts.commandLine;
    this.characterDevices = parts.numbers;
    this.platform = new PlatformBus(parts.model);
  }

  override get log(): KernelLog {
    return this.#parts.log;
  }

  get powerState(): PowerState {
    return this.#parts.power.state;
  }

  addBus<
    Data = undefined,
    Definition extends Driver<Context> = Driver<BoundDevice<Data>>,
    Context extends BoundDevice<Data> = BoundDevice<Data>,
  >(type: BusType<Data, Definition, Context>): Bus<Data, Definition> {
    const bus: Bus = new BusNode(this.#parts.model, type as unknown as BusType).register();
    return bus as unknown as Bus<Data, Definition>;
  }

  addClass<Data = undefined>(type: ClassType<Data>): DeviceClass<Data> {
    const added: DeviceClass = new Subsystem(this.#parts.model, type, "class").register();
    return added as DeviceClass<Data>;
  }

  /** Adds a device of no bus or class, such as a parent for others. It sends no uevents. */
  addDevice<Data = undefined>(
    options: DeviceOptions<Data> & { readonly data?: Data },
  ): Device<Data> {
    return this.#parts.model.operations.addDevice(undefined, options) as Device as Device<Data>;
  }

  findBus(name: string): Bus | undefined {
    return this.#parts.model.buses.get(name);
  }

  /** Every device as plain data, each parent followed by its children. */
  describeDevices(): DeviceInfo[] {
    return describeDevices(this.#parts.model);
  }

  /** This kernel's instance of a service, if there is one. A probe uses `require` instead. */
  find<T>(service: Service<T>): T | undefined {
    return this.#parts.root.findService(service);
  }

  /** Like `find`, but throws `ENODEV` if there is none. */
  get<T>(service: Service<T>): T {
    const instance = this.find(service);
    if (instance !== undefined) return instance;
    throw new KernelError("ENODEV", `nothing provides ${service.name}`, { service: service.name });
  }

  onUevent(listener: (event: Uevent) => unknown): Registration {
    return this.#parts.model.uevents.subscribe(listener);
  }

  /** Calls `hook` before anything is taken through a scope. It must be synchronous; if it throws, the acquisition fails. */
  onAcquire(hook: (acquisition: Acquisition) => void): Registration {
    return this.#parts.runtime.acquisitions.add(hook);
  }

  /** All that the kernel, its modules and its bound devices hold, oldest first for each. */
  held(): { readonly owner: string; readonly label: string }[] {
    return lifetimesOf(this.#parts).flatMap((lifetime) =>
      lifetime
        .entries()
        .filter(({ isHeld }) => isHeld)
        .map(({ label }) => ({ owner: lifetime.name, label }))
        .reverse(),
    );
  }

  /** The callbacks and releases that are in progress, and the guards that they wait for. */
  stalls(): Stall[] {
    return lifetimesOf(this.#parts).flatMap((lifetime) => lifetime.stalls());
  }

  /** Waits until no probe, retry or teardown is in progress. */
  settle(): MaybePromise<void> {
    return this.#parts.runtime.requests.settle();
  }

  /**
   * Loads modules in order, or runs a function that does, with `syncState` held back. Then it
   * settles, and logs each device that is still deferred and each parameter that nothing knows.
   */
  boot(start: readonly Module[] | (() => unknown)): MaybePromise<void> {
    return runSteps(boot(this.#parts, start));
  }

  /** Suspends consumers before suppliers. If one fails, the others resume and this throws. */
  suspend(target: SuspendTarget = "mem"): MaybePromise<void> {
    const { runtime, power } = this.#parts;
    return runtime.requests.run("suspend", "", power.suspend(target));
  }

  resume(): MaybePromise<void> {
    return this.#parts.runtime.requests.run("resume", "", this.#parts.power.resume());
  }

  /** Calls `shutdown` on consumers before suppliers. It unbinds nothing, and nothing is probed after it. */
  shutdown(): MaybePromise<void> {
    return this.#parts.runtime.requests.run("shutdown", "", this.#parts.power.shutdown());
  }

  /** Adds power callbacks that run after all devices have suspended, and before any resumes. */
  addSyscore(syscore: Syscore): Registration {
    return this.#parts.power.addSyscore(syscore);
  }

  /** Unbinds, unloads and removes everything. */
  dispose(): MaybePromise<void> {
    const parts = this.#parts;
    const errors: unknown[] = [];
    const steps = tearDown(parts, errors);
    return parts.runtime.requests.teardown("teardown", this.name, steps, errors);
  }

  [Symbol.dispose](): void {
    ignoreOutcome(this.dispose());
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.dispose();
  }
}
