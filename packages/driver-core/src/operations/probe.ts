import { isPromise } from "@plugbus/revocable";
import { detailOf, isAbortError, KernelError, toKernelError } from "../base/errors.js";
import type { Steps } from "../base/steps.js";
import { Binding, ProbeFailure } from "../model/binding.js";
import { BoundDevice } from "../model/bound-device.js";
import type { DeviceNode } from "../model/device-node.js";
import type { DriverNode } from "../model/driver-node.js";
import { missingSupplier } from "../model/link.js";
import type { Scheduler } from "../scheduling/scheduler.js";
import { ProbeDefer, PROBING_ALLOWED, type DeferredProbes } from "./deferred.js";
import type { SyncState } from "./sync-state.js";
import { detach, releaseDriver } from "./unbind.js";

/** Why an attempt did not bind. */
type Refusal = KernelError | ProbeDefer;

/** Matches devices with drivers, and runs their probes. */
export class Prober {
  /** While it is set, as in suspend, every probe is deferred. */
  isBlocked = false;
  readonly #scheduler: Scheduler;
  readonly #deferred: DeferredProbes;
  readonly #syncState: SyncState;

  constructor(scheduler: Scheduler, deferred: DeferredProbes, syncState: SyncState) {
    this.#scheduler = scheduler;
    this.#deferred = deferred;
    this.#syncState = syncState;
  }

  /**
   * Offers a device to each driver of its bus until one binds. With `onlyIfDue`, it does nothing if
   * another request has cancelled the scheduled probe. A driver that is added meanwhile makes its
   * own offer afterwards.
   */
  *probeDevice(device: DeviceNode, onlyIfDue: boolean): Steps<boolean> {
    const { lifecycle, bus } = device;
    const turn = this.#scheduler.lock(lifecycle);
    if (turn) yield turn;
    try {
      if (onlyIfDue && !this.#deferred.isDue(device)) return false;
      if (hasLeavingDriver(device)) yield* releaseLeavingDriver(device);
      this.#deferred.forget(device);
      if (lifecycle.binding) return true;
      if (!bus || (onlyIfDue && !bus.autoprobe)) return false;
      for (const driver of bus.candidateDrivers(device)) {
        const match = this.#matchOrDefer(device, driver);
        if (match === "deferred") break;
        if (match && !(yield this.#attempt(device, driver, true))) return true;
      }
      return false;
    } finally {
      lifecycle.unlock();
    }
  }

  /** Offers a new driver to each device. A slow probe does not hold up the next device. */
  offerDriver(driver: DriverNode): void {
    const devices = driver.bus.candidateDevices(driver);
    if (devices.length === 0) return;
    this.#scheduler.holdJobs();
    for (const device of devices) {
      // A device that is busy, or whose driver is leaving, may be free when its turn comes.
      const mayBecomeFree = device.lifecycle.locked || hasLeavingDriver(device);
      const isWorthATurn = mayBecomeFree
        ? tryMatch(device, driver) !== false
        : !device.binding &&
          !this.#deferred.isDue(device) &&
          this.#matchOrDefer(device, driver) === true;
      if (isWorthATurn) this.#scheduler.start(this.#offer(device, driver, mayBecomeFree));
    }
    this.#scheduler.releaseJobs();
  }

  /** Binds at a user's request: a refusal is thrown, and a deferral is `EAGAIN` and is not queued. */
  *bindDevice(device: DeviceNode, driver: DriverNode, force: boolean): Steps {
    const turn = this.#scheduler.lock(device.lifecycle);
    if (turn) yield turn;
    try {
      if (hasLeavingDriver(device)) yield* releaseLeavingDriver(device);
      const evidence = { device: device.name, driver: driver.name };
      const match = force || tryMatch(device, driver);
      if (device.isLeaving || !driver.acceptsDevices) {
        const { name } = device.isLeaving ? device : driver;
        throw new KernelError("ENODEV", `${name} has gone`, evidence);
      }
      if (match === false) {
        throw new KernelError("ENODEV", `${driver.name} does not match ${device.name}`, evidence);
      }
      if (device.driver) {
        const message = `${device.name} is bound to ${device.driver.name}`;
        throw new KernelError("EBUSY", message, evidence);
      }
      const obstacle = match === true ? this.#reasonNotToProbe(device) : match;
      const refusal = obstacle ?? (yield* this.#attempt(device, driver, false));
      if (!refusal) return;
      if (!(refusal instanceof ProbeDefer)) throw refusal;
      const reason = refusal.reason && `: ${refusal.reason}`;
      throw new KernelError("EAGAIN", `the probe of ${device.name} is deferred${reason}`, evidence);
    } finally {
      device.lifecycle.unlock();
    }
  }

  *#offer(device: DeviceNode, driver: DriverNode, matchAgain: boolean): Steps {
    const turn = this.#scheduler.lock(device.lifecycle);
    if (turn) yield turn;
    try {
      if (hasLeavingDriver(device)) yield* releaseLeavingDriver(device);
      if (device.binding) return;
      const matches = matchAgain || turn ? this.#matchOrDefer(device, driver) === true : true;
      if (matches) yield this.#attempt(device, driver, true);
    } finally {
      device.lifecycle.unlock();
    }
  }

  /** What keeps every driver from probing the device now. */
  #reasonNotToProbe(device: DeviceNode): ProbeDefer | undefined {
    if (this.isBlocked) return new ProbeDefer("probing is blocked", PROBING_ALLOWED);
    const supplier = missingSupplier(device);
    return supplier && ProbeDefer.forSupplier(supplier);
  }

  /** Whether to probe. A deferral at this point holds for the device, so no later driver is tried. */
  #matchOrDefer(device: DeviceNode, driver: DriverNode): boolean | "deferred" {
    const match = canPair(device, driver) && tryMatch(device, driver);
    const refusal = match === true ? this.#reasonNotToProbe(device) : match;
    // `match` is a user's code, and may have removed either of them.
    if (!refusal) return match === true && canPair(device, driver);
    if (refusal instanceof ProbeDefer) {
      this.#deferred.add(device, driver, refusal);
      return "deferred";
    }
    device.log.error(`matching with ${driver.name} failed: ${refusal.message}`, causeOf(refusal));
    return false;
  }

  /** One probe, under the device's lock. With `queueDeferral`, a deferred device is retried later. */
  *#attempt(
    device: DeviceNode,
    driver: DriverNode,
    queueDeferral: boolean,
  ): Steps<Refusal | undefined> {
    const { bus } = driver;
    const { passes } = this.#deferred;
    const binding = new Binding(device, driver);
    driver.lifecycle.attach(binding);
    device.lifecycle.startProbe(binding);
    bus.notify("bind-driver", device);
    let outcome = binding.probe(bus.type.context ?? BoundDevice);
    try {
      if (isPromise(outcome)) outcome = yield outcome;
    } catch (thrown) {
      outcome = new ProbeFailure(thrown);
    }
    if (outcome instanceof ProbeFailure) {
      const refusal = refusalOfProbe(binding, outcome.thrown);
      bus.notify("driver-not-bound", device);
      // Errors of these releases are only logged, since the caller must get the error of the probe.
      const ending = binding.end([]);
      if (ending) yield ending;
      detach(binding);
      const isQueued = queueDeferral && refusal instanceof ProbeDefer;
      if (isQueued) this.#deferred.add(device, driver, refusal, passes);
      return refusal;
    }

    binding.state = outcome;
    device.lifecycle.probeSucceeded();
    binding.boundAt = device.model.nextSerial();
    this.#deferred.deviceBound(binding);
    this.#syncState.check(device);
    if (device.supplierLinks) {
      for (const { supplier } of device.supplierLinks.toArray()) this.#syncState.check(supplier);
    }
    bus.notify("bound-driver", device, "bind");
    return undefined;
  }
}

function canPair(device: DeviceNode, driver: DriverNode): boolean {
  return !device.isLeaving && driver.acceptsDevices;
}

function hasLeavingDriver({ driver }: DeviceNode): boolean {
  return driver !== undefined && !driver.acceptsDevices;
}

/**
 * A driver that is being unregistered unbinds its devices one after another. If a later request
 * arrives for a device that it has not reached yet, this unbinds the device first, so that the two
 * requests take effect in order.
 */
function* releaseLeavingDriver({ binding }: DeviceNode): Steps {
  if (binding) yield releaseDriver(binding, binding.driver.lifecycle.teardownErrors ?? []);
}

function toRefusal(thrown: unknown): Refusal {
  if (thrown instanceof ProbeDefer) return thrown;
  const error = toKernelError(thrown);
  return error.code === "EPROBE_DEFER" ? new ProbeDefer(detailOf(error) ?? "") : error;
}

function tryMatch(device: DeviceNode, driver: DriverNode): boolean | Refusal {
  try {
    return driver.matches(device);
  } catch (error) {
    return toRefusal(error);
  }
}

/** Classifies what a probe threw. A failure is recorded on the device and logged. */
function refusalOfProbe(binding: Binding, thrown: unknown): Refusal {
  const { device, driver, firstChild: child } = binding;
  let refusal = binding.aborted && isAbortError(thrown) ? binding.gone() : toRefusal(thrown);
  if (refusal instanceof ProbeDefer) {
    if (child === undefined) return refusal;
    // The child's bind would set off a retry, which would make the child again, without end.
    const message = `cannot defer after creating the child device ${child}`;
    refusal = new KernelError("EINVAL", message, { device: device.name, child });
  }
  device.lifecycle.probeFailed(refusal);
  const isQuiet = refusal.code === "ENODEV" || refusal.code === "ENXIO";
  const detail = detailOf(refusal);
  if (detail) device.log[isQuiet ? "debug" : "error"](detail, causeOf(refusal));
  if (!isQuiet) {
    const message = `${driver.name}: probe of ${device.name} failed with error -${refusal.errno}`;
    binding.runtime.log.warn(message);
  }
  return refusal;
}

function causeOf(error: KernelError): ErrorOptions {
  return { cause: error.cause ?? error };
}
