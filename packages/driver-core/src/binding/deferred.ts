import type { Core } from "../core.js";
import type { DeviceNode } from "../model/device-node.js";
import type { DriverNode } from "../model/driver-node.js";
import type { Lifetime } from "../scope/lifetime.js";
import type { Binding } from "./binding.js";
import { probeDevice } from "./probe.js";
import { SmallSet } from "../small-set.js";

const ANY_BIND: unique symbol = Symbol("any bind");
export const PROBING_BLOCKED: unique symbol = Symbol("probing blocked");

/** What a deferred device waits for: a supplier, a service by name, or one of the two above. */
type Awaited = DeviceNode | string | typeof ANY_BIND | typeof PROBING_BLOCKED;

/**
 * A deferral on its way out of a probe. It has the shape of an error with the code
 * `EPROBE_DEFER`, but deferring is routine and a stack trace would cost more than the probe.
 */
export class Postponement {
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

  static forSupplier(supplier: DeviceNode): Postponement {
    return new Postponement(`supplier ${supplier.name} not ready`, supplier);
  }

  static forService(name: string): Postponement {
    return new Postponement(`waiting for ${name}`, name);
  }
}

export interface Deferral {
  readonly driver: DriverNode;
  readonly reason: string;
  readonly awaited: Awaited;
  readonly serial: number;
}

/** The deferred devices, indexed by what they wait for: an event wakes only those it concerns. */
export class DeferredProbes {
  /** Counts the passes over those that wait for any bind. A probe that spans one has missed it. */
  epoch = 0;
  readonly #core: Core;
  readonly #waiting = new Map<Awaited, SmallSet<DeviceNode>>();
  #recent: Lifetime[] = [];

  constructor(core: Core) {
    this.#core = core;
  }

  /** Oldest first. */
  list(): (Deferral & { readonly device: DeviceNode })[] {
    return [...this.#waiting.values()]
      .flatMap((devices) => [...devices])
      .flatMap((device) => (device.deferral ? [{ ...device.deferral, device }] : []))
      .sort((a, b) => a.serial - b.serial);
  }

  /** `epoch` is its value from when the probe started. */
  add(
    device: DeviceNode,
    driver: DriverNode,
    cause: Postponement,
    epoch: number = this.epoch,
  ): void {
    if (device.dead || !driver.registered) return;
    const missed = this.#hasHappened(cause.awaited, epoch);
    // Two drivers that wait for different things are both served by waiting for any bind.
    const agreed = !device.deferral || device.deferral.awaited === cause.awaited;
    const awaited = agreed || cause.awaited === PROBING_BLOCKED ? cause.awaited : ANY_BIND;
    this.#leave(device);
    device.deferral = { driver, reason: cause.reason, awaited, serial: this.#core.nextSerial() };
    driver.deferrals++;
    const devices = this.#waiting.get(awaited);
    if (devices) devices.add(device);
    else this.#waiting.set(awaited, new SmallSet<DeviceNode>().add(device));
    if (missed || (!agreed && epoch !== this.epoch)) this.retry(device);
  }

  forget(device: DeviceNode): void {
    this.#leave(device);
    device.retryQueued = false;
  }

  retry(device: DeviceNode): void {
    if (device.retryQueued || device.dead) return;
    device.retryQueued = true;
    const { scheduler } = this.#core;
    scheduler.later(() => scheduler.start(probeDevice(device, true)));
  }

  deviceBound(binding: Binding): void {
    const { device } = binding;
    this.forget(device);
    this.#progressBy(binding);
    for (const name of binding.offered ?? []) this.#wake(name);
    binding.offered = undefined;
    if (!device.consumerLinks) return;
    this.#wake(device);
    for (const { autoprobe, consumer } of device.consumerLinks) {
      if (autoprobe && consumer.state !== "bound") this.retry(consumer);
    }
  }

  serviceOffered(name: string, provider: Lifetime): void {
    if (provider.ready) {
      this.#progressBy(provider);
      this.#wake(name);
    } else {
      (provider.offered ??= []).push(name);
    }
  }

  /** Those that wait for it with no link left would otherwise wait for ever. */
  deviceRemoved(device: DeviceNode): void {
    this.forget(device);
    if (device.consumerLinks) this.#wake(device);
  }

  /** The retry takes a device off the list, unless another driver defers it too. */
  driverGone(driver: DriverNode): void {
    if (driver.deferrals === 0) return;
    for (const deferral of this.list()) if (deferral.driver === driver) this.retry(deferral.device);
  }

  probingUnblocked(): void {
    this.#wake(PROBING_BLOCKED);
    this.#progressBy(this.#core.lifetime);
  }

  #hasHappened(awaited: Awaited, epoch: number): boolean {
    if (awaited === ANY_BIND) return epoch !== this.epoch;
    if (awaited === PROBING_BLOCKED) return false;
    if (typeof awaited === "string") return this.#core.services.available(awaited) !== undefined;
    return awaited.state === "bound";
  }

  #progressBy(lifetime: Lifetime): void {
    if (this.#recent.push(lifetime) === 1) this.#core.scheduler.later(this.#pass);
  }

  /** A bind that a deferring probe made and undid is no progress, and must not retry that probe. */
  readonly #pass = (): void => {
    const progressed = this.#recent.some((lifetime) => lifetime.ready);
    this.#recent = [];
    if (!progressed) return;
    this.epoch++;
    this.#wake(ANY_BIND);
  };

  #wake(awaited: Awaited): void {
    const devices = this.#waiting.get(awaited);
    if (devices) for (const device of [...devices]) this.retry(device);
  }

  #leave(device: DeviceNode): void {
    if (!device.deferral) return;
    const { awaited, driver } = device.deferral;
    driver.deferrals--;
    device.deferral = undefined;
    const devices = this.#waiting.get(awaited);
    if (devices?.size === 1) this.#waiting.delete(awaited);
    else devices?.delete(device);
  }
}
