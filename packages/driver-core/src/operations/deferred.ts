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
  readonly serial: number;
}

/** Why a device is to be probed again. Only this file reads or writes it. */
class RetryState {
  deferral: Deferral | undefined;
  /** The services that its failed probes had required. */
  failedWith: string[] | undefined;
  /** An automatic probe has been scheduled. */
  isDue = false;
}

function stateOf(device: DeviceNode): RetryState | undefined {
  return device.retryState as RetryState | undefined;
}

function ensureState(device: DeviceNode): RetryState {
  return (device.retryState ??= new RetryState()) as RetryState;
}

/** The devices that are to be probed again, indexed so that an event wakes only those it concerns. */
export class DeferredProbes {
  readonly #scheduler: Scheduler;
  readonly #services: Services;
  readonly #startRetry: (device: DeviceNode) => void;
  /** The deferred devices, by what they wait for. */
  readonly #waiting = new MultiMap<Awaited, DeviceNode>();
  /** The devices whose probes failed, by the services that those had required. */
  readonly #failed = new MultiMap<string, DeviceNode>();
  /** The bindings and service providers that have become ready since the last retry pass. */
  #progress: Lifetime[] | undefined;
  #passes = 0;

  constructor(scheduler: Scheduler, services: Services, startRetry: (device: DeviceNode) => void) {
    this.#scheduler = scheduler;
    this.#services = services;
    this.#startRetry = startRetry;
  }

  /**
   * Counts the retry passes, each of which wakes the devices that wait for `ANY_BIND`. A probe that
   * was running during a pass has missed it, so it is retried at once if it defers.
   */
  get passes(): number {
    return this.#passes;
  }

  /** Oldest first. */
  list(): Deferral[] {
    const deferrals = this.#waiting.values().flatMap((device) => this.deferralOf(device) ?? []);
    return deferrals.sort((a, b) => a.serial - b.serial);
  }

  deferralOf(device: DeviceNode): Deferral | undefined {
    return stateOf(device)?.deferral;
  }

  /** Defers a device. `passes` is the count of retry passes when its probe started. */
  add(
    device: DeviceNode,
    driver: DriverNode,
    cause: ProbeDefer,
    passes: number = this.#passes,
  ): void {
    if (device.isLeaving || !driver.acceptsDevices) return;
    const earlier = this.#takeOffList(device);
    // If two drivers defer the device for different things, it waits for any bind, which covers
    // both.
    const agree = !earlier || earlier.awaited === cause.awaited;
    const awaited = agree || cause.awaited === PROBING_ALLOWED ? cause.awaited : ANY_BIND;
    const serial = device.model.nextSerial();
    ensureState(device).deferral = { device, driver, reason: cause.reason, awaited, serial };
    this.#waiting.add(awaited, device);
    driver.deferrals++;
    const missedPass = awaited === ANY_BIND && passes !== this.#passes;
    if (missedPass || this.#isReady(cause.awaited)) this.retry(device);
  }

  /** A probe that failed with one instance of a service is tried again with the next. */
  addFailed(device: DeviceNode, service: string): void {
    (ensureState(device).failedWith ??= []).push(service);
    this.#failed.add(service, device);
  }

  /** Cancels every reason to probe the device again. */
  forget(device: DeviceNode): void {
    const state = stateOf(device);
    if (!state) return;
    this.#takeOffList(device);
    if (state.failedWith) for (const name of state.failedWith) this.#failed.delete(name, device);
    device.retryState = undefined;
  }

  isDue(device: DeviceNode): boolean {
    return stateOf(device)?.isDue ?? false;
  }

  markDue(device: DeviceNode): void {
    ensureState(device).isDue = true;
  }

  retry(device: DeviceNode): void {
    if (device.isLeaving || this.isDue(device)) return;
    this.markDue(device);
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

  /**
   * Retries the devices that wait for the removed one, since its links go with it and they would
   * wait for ever.
   */
  deviceRemoved(device: DeviceNode): void {
    this.forget(device);
    if (device.consumerLinks) this.#wake(device);
  }

  /**
   * Retries the devices that the driver had deferred. That takes each off the list, unless another
   * driver defers it too.
   */
  driverRemoved(driver: DriverNode): void {
    if (driver.deferrals === 0) return;
    for (const deferral of this.list()) if (deferral.driver === driver) this.retry(deferral.device);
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
    if (this.#progress) {
      this.#progress.push(lifetime);
    } else {
      this.#progress = [lifetime];
      this.#scheduler.later(this.#pass);
    }
  }

  /** A bind that a deferring probe made and undid is no progress, and must not retry that probe. */
  readonly #pass = (): void => {
    const hasProgressed = this.#progress?.some(({ isReady }) => isReady);
    this.#progress = undefined;
    if (!hasProgressed) return;
    this.#passes++;
    this.#wake(ANY_BIND);
  };

  #wake(key: Awaited): void {
    for (const device of this.#waiting.get(key)) this.retry(device);
  }

  #takeOffList(device: DeviceNode): Deferral | undefined {
    const state = stateOf(device);
    const deferral = state?.deferral;
    if (!deferral) return undefined;
    state.deferral = undefined;
    deferral.driver.deferrals--;
    this.#waiting.delete(deferral.awaited, device);
    return deferral;
  }
}
