import type { MaybePromise } from "@plugbus/revocable";
import type { Steps } from "../base/steps.js";
import { Binding } from "../model/binding.js";
import type { BusNode } from "../model/bus-node.js";
import type { DeviceNode } from "../model/device-node.js";
import type { DeviceOptions } from "../model/device.js";
import type { DriverNode } from "../model/driver-node.js";
import type { Driver } from "../model/driver.js";
import type { Link, LinkOptions } from "../model/link.js";
import type { Model, Operations } from "../model/model.js";
import type { Subsystem } from "../model/subsystem.js";
import type { Call } from "../scheduling/calls.js";
import type { Requests } from "../scheduling/requests.js";
import type { Lifetime } from "../scope/lifetime.js";
import type { RootLifetime } from "../scope/root-lifetime.js";
import type { Service, ServiceConsumers } from "../scope/services.js";
import { DeferredProbes, type Deferral } from "./deferred.js";
import { requireService, requireSupplier } from "./dependencies.js";
import { DeviceTree, type NodeTable } from "./device-tree.js";
import { registerDriver, unregisterDriver } from "./drivers.js";
import { setOnline } from "./online.js";
import { moveDevice } from "./placement.js";
import { Prober } from "./probe.js";
import { SyncState } from "./sync-state.js";
import { endBinding, unbindDevice } from "./unbind.js";

/** Puts the parts of this layer together, and runs their steps as requests that a user can wait for. */
export class DeviceOperations implements Operations, ServiceConsumers {
  readonly deferred: DeferredProbes;
  readonly syncState: SyncState;
  readonly tree: DeviceTree;
  readonly #model: Model;
  readonly #prober: Prober;
  readonly #root: RootLifetime;
  readonly #requests: Requests;

  constructor(model: Model, root: RootLifetime, nodes: NodeTable) {
    const { scheduler, services, requests } = model.runtime;
    this.#model = model;
    this.#root = root;
    this.#requests = requests;
    this.deferred = new DeferredProbes(scheduler, services, (device) =>
      scheduler.start(this.#prober.probeDevice(device, true)),
    );
    const { deferred } = this;
    this.syncState = new SyncState(scheduler);
    this.#prober = new Prober(scheduler, deferred, this.syncState);
    this.tree = new DeviceTree({ model, deferred, prober: this.#prober, nodes, kernel: root });
    services.connect(this);
  }

  addDevice(subsystem: Subsystem | undefined, options: DeviceOptions<unknown>): DeviceNode {
    return this.tree.add(subsystem, options);
  }

  addRootDevice(name: string, directory: string): DeviceNode {
    return this.tree.add(undefined, { name }, directory);
  }

  remove(device: DeviceNode): MaybePromise<void> {
    const errors: unknown[] = [];
    const own = blockerOfTeardown(this.#ownCall(device));
    return this.#requests.teardown(
      "removal",
      device.name,
      this.tree.remove(device, errors),
      errors,
      own,
    );
  }

  move(device: DeviceNode, parent: DeviceNode | undefined): void {
    moveDevice(device, parent);
  }

  probe(device: DeviceNode): MaybePromise<boolean> {
    return this.#request("probe", device, this.#prober.probeDevice(device, false));
  }

  bind(device: DeviceNode, driver: DriverNode, force: boolean): MaybePromise<void> {
    return this.#request("bind", device, this.#prober.bindDevice(device, driver, force));
  }

  unbind(
    device: DeviceNode,
    ownCall: Call | undefined = this.#ownCall(device),
  ): MaybePromise<void> {
    const errors: unknown[] = [];
    const steps = unbindDevice(this.deferred, device, errors);
    return this.#requests.teardown(
      "unbind",
      device.name,
      steps,
      errors,
      blockerOfTeardown(ownCall),
    );
  }

  setOnline(device: DeviceNode, online: boolean): MaybePromise<void> {
    const steps = setOnline(this.#root, device, online);
    return this.#request(online ? "online" : "offline", device, steps);
  }

  addDriver(bus: BusNode, definition: Driver): DriverNode {
    return registerDriver(this.#prober, bus, definition);
  }

  removeDriver(driver: DriverNode): MaybePromise<void> {
    const errors: unknown[] = [];
    const steps = unregisterDriver(this.deferred, driver, errors);
    return steps && this.#requests.teardown("teardown", `driver ${driver.name}`, steps, errors);
  }

  removeSubsystem(subsystem: Subsystem): MaybePromise<void> {
    const errors: unknown[] = [];
    const steps = this.tree.removeSubsystem(subsystem, errors);
    return this.#requests.teardown("teardown", subsystem.path, steps, errors);
  }

  requireService<T>(binding: Binding, service: Service<T>): T {
    if (service.create) this.#root.findService(service);
    return requireService(this.deferred, binding, service.name) as T;
  }

  requireSupplier(device: DeviceNode, supplier: DeviceNode, options: LinkOptions): void {
    requireSupplier(device, supplier, options);
  }

  linkUnmanaged({ consumer, supplier }: Link, retryConsumer: boolean): void {
    // The supplier's unbind may be waiting for the consumer because of this link.
    consumer.lifecycle.wakeWatchers();
    this.syncState.check(supplier);
    const wasHeldBack = retryConsumer && supplier.state !== "bound" && this.deferralOf(consumer);
    if (wasHeldBack) this.deferred.retry(consumer);
  }

  deferralOf(device: DeviceNode): Deferral | undefined {
    return this.deferred.deferralOf(device);
  }

  isSynced(device: DeviceNode): boolean {
    return this.syncState.isSynced(device);
  }

  offered(name: string, provider: Lifetime): void {
    if (provider.isReady) this.deferred.serviceProvided(name, provider);
    else if (provider instanceof Binding) provider.noteProvided(name);
  }

  *stop(consumer: Lifetime, errors: unknown[]): Steps {
    if (consumer instanceof Binding) yield endBinding(consumer, errors);
  }

  blockProbing(): void {
    this.#prober.isBlocked = true;
    this.syncState.pause();
  }

  allowProbing(): void {
    this.#prober.isBlocked = false;
    this.syncState.resume(this.#model.devices());
    this.deferred.probingAllowed(this.#root);
  }

  /** A request that does not end the binding has to wait only for a callback that holds the lock. */
  #request<T>(action: string, device: DeviceNode, steps: Steps<T>): MaybePromise<T> {
    const own = this.#ownCall(device);
    const holdsLock = own?.kind === "transition" || (own?.isRelease && device.state !== "bound");
    return this.#requests.run(action, device.name, steps, holdsLock ? own : undefined);
  }

  /**
   * The callback of the device's driver that is making a request. Code that a callback has merely
   * started, such as a timer, shares its asynchronous context. So a match by context alone counts
   * only if the user passed `asyncContext`.
   */
  #ownCall({ binding }: DeviceNode): Call | undefined {
    if (!binding || binding.calls.size === 0) return undefined;
    const { current, hasGivenContext } = binding.runtime.calls;
    return current?.owner === binding && (current.onStack || hasGivenContext) ? current : undefined;
  }
}

/** As in Linux, a write to an attribute may remove its own device, which then does not wait for it. */
function blockerOfTeardown(own: Call | undefined): Call | undefined {
  if (own?.kind !== "store") return own;
  own.end();
  return undefined;
}
