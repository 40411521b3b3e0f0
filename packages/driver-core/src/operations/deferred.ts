import { MultiMap } from "../base/multi-map.js";
import type { Binding } from "../model/binding.js";
import type { DeviceNode } from "../model/device-node.js";
import type { DriverNode } from "../model/driver-node.js";
import type { Scheduler } from "../scheduling/scheduler.js";
import type { Lifetime } from "../scope/lifetime.js";
import type { Services } from "../scope/services.js";

const ANY_BIND: unique symbol = Symbol("any bind");
export const PROBING_ALLOWED: unique symbol = Symbol("probing allowed");

/** What a deferred device waits for: a supplier, a service by name, or one of the two above. */
type Awaited = DeviceNode | string | typeof ANY_BIND | typeof PROBING_ALLOWED;

/**
 * What a probe throws to be deferred. It has the shape of an error with the code `EPROBE_DEFER`, but
 * it is no `Error`: deferring is routine, and a stack trace would cost more than the probe.
 */
export class ProbeDefer {
  readonly code = "EPROBE_DEFER";
  readonly reason: string;
  readonly awaited: Awaited;

  constructor(reason: string, awaited: Awaited = ANY_BIND) {
    this.reason = reason;
    this.awaited = awaited;
  }

  toString(): string {
    return this.reason;
  }

  static forSupplier(supplier: DeviceNode): ProbeDefer {
    return new ProbeDefer(`supplier ${supplier.name} not ready`, supplier);
  }

  static forService(name: string): ProbeDefer {
    return new ProbeDefer(`waiting for ${name}`, name);
  }
}

export interface Deferral {
  readonly device: DeviceNode;
  readonly driver: DriverNode;
  readonly reason: string;
  readonly awaited: Awaited;
}

/** The devices that are to be probed again, indexed so that an event wakes only those it concerns. */
export class DeferredProbes {
  readonly #scheduler: Scheduler;
  readonly #services: Services;
  readonly #startRetry: (device: DeviceNode) => void;
  /** Oldest first. */
  readonly #deferrals = new Map<DeviceNode, Deferral>();
  /** The deferred devices, under both what they wait for and the driver that deferred them. */
  readonly #waiting = new MultiMap<Awaited | DriverNode, DeviceNode>();
  /** The services that the failed probes of a device had required, and the same by service. */
  readonly #failedWith = new Map<DeviceNode, string[]>();
  readonly #failed = new MultiMap<string, DeviceNode>();
  /** The devices whose automatic probe is on its way. */
  readonly #due = new Set<DeviceNode>();
  /** What has become ready since the last pass over the devices that wait for any bind. */
  #progress: Lifetime[] = [];
  #passes = 0;

  constructor(scheduler: Scheduler, services: Services, startRetry: (device: DeviceNode) => void) {
    this.#scheduler = scheduler;
    this.#services = services;
    this.#startRetry = startRetry;
  }

  /** Counts the passes over the devices that wait for any bind. A probe that spans one has missed it. */
  get passes(): number {
    return this.#passes;
  }

  list(): Deferral[] {
    return [...this.#deferrals.values()];
  }

  deferralOf(device: DeviceNode): Deferral | undefined {
    return this.#deferrals.get(device);
  }

  /** `passes` is the value that it had when the probe started. */
  add(
    device: DeviceNode,
    driver: DriverNode,
    cause: ProbeDefer,
    passes: number = this.#passes,
  ): void {
    if (device.isLeaving || !driver.acceptsDevices) return;
    const earlier = this.#takeOffList(device);
    // Waiting for any bind serves two deferrals that wait for different things.
    const agree = !earlier || earlier.awaited === cause.awaited;
    const awaited = agree || cause.awaited === PROBING_ALLOWED ? cause.awaited : ANY_BIND;
    this.#deferrals.set(device, { device, driver, reason: cause.reason, awaited });
    this.#waiting.add(awaited, device);
    this.#waiting.add(driver, device);
    const missedPass = awaited === ANY_BIND && passes !== this.#passes;
    if (missedPass || this.#isReady(cause.awaited)) this.retry(device);
  }

  /** A probe that failed with one instance of a service is tried again with the next. */
  addFailed(device: DeviceNode, service: string): void {
    this.#failedWith.set(device, [...(this.#failedWith.get(device) ?? []), service]);
    this.#failed.add(service, device);
  }

  /** Cancels every reason to probe the device again. */
  forget(device: DeviceNode): void {
    if (this.#deferrals.size > 0) this.#takeOffList(device);
    if (this.#due.size > 0) this.#due.delete(device);
    if (this.#failedWith.size === 0) return;
    for (const service of this.#failedWith.get(device) ?? []) this.#failed.delete(service, device);
    this.#failedWith.delete(device);
  }

  isDue(device: DeviceNode): boolean {
    return this.#due.has(device);
  }

  markDue(device: DeviceNode): void {
    this.#due.add(device);
  }

  retry(device: DeviceNode): void {
    if (device.isLeaving || this.#due.has(device)) return;
    this.#due.add(device);
    this.#scheduler.later(() => this.#startRetry(device));
  }

  deviceBound(binding: Binding): void {
    const { device, provided } = binding;
    this.forget(device);
    this.#noteProgress(binding);
    binding.provided = undefined;
    if (provided && binding.isReady) for (const name of provided) this.#serviceReady(name);
    if (!device.consumerLinks) return;
    this.#wake(device);
    for (const { autoprobe, consumer } of device.consumerLinks.toArray()) {
      if (autoprobe && consumer.state !== "bound") this.retry(consumer);
    }
  }

  serviceProvided(name: string, provider: Lifetime): void {
    this.#noteProgress(provider);
    this.#serviceReady(name);
  }

  /** A device that waits for this one, and has no link to it left, would otherwise wait for ever. */
  deviceRemoved(device: DeviceNode): void {
    this.forget(device);
    if (device.consumerLinks) this.#wake(device);
  }

  /** The retry takes a device off the list, unless another driver defers it too. */
  driverRemoved(driver: DriverNode): void {
    if (this.#deferrals.size > 0) this.#wake(driver);
  }

  probingAllowed(kernel: Lifetime): void {
    this.#wake(PROBING_ALLOWED);
    this.#noteProgress(kernel);
  }

  #isReady(awaited: Awaited): boolean {
    if (typeof awaited === "symbol") return false;
    if (typeof awaited === "string") return this.#services.readyOffer(awaited) !== undefined;
    return awaited.state === "bound";
  }

  #serviceReady(name: string): void {
    this.#wake(name);
    for (const device of this.#failed.get(name)) this.retry(device);
  }

  #noteProgress(lifetime: Lifetime): void {
    if (this.#progress.push(lifetime) === 1) this.#scheduler.later(this.#pass);
  }

  /** A bind that a deferring probe made and undid is no progress, and must not retry that probe. */
  readonly #pass = (): void => {
    const hasProgressed = this.#progress.some(({ isReady }) => isReady);
    this.#progress = [];
    if (!hasProgressed) return;
    this.#passes++;
    this.#wake(ANY_BIND);
  };

  #wake(key: Awaited | DriverNode): void {
    for (const device of this.#waiting.get(key)) this.retry(device);
  }

  #takeOffList(device: DeviceNode): Deferral | undefined {
    const deferral = this.#deferrals.get(device);
    if (!deferral) return undefined;
    this.#deferrals.delete(device);
    this.#waiting.delete(deferral.awaited, device);
    this.#waiting.delete(deferral.driver, device);
    return deferral;
  }
}
