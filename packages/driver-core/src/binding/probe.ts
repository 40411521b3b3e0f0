import { isPromise } from "@plugbus/revocable";
import type { Steps } from "../async/steps.js";
import { detailOf, isAbortError, KernelError, toKernelError } from "../errors.js";
import { missingSupplier } from "../links/link.js";
import { syncWhenDue } from "../links/sync-state.js";
import type { DeviceNode } from "../model/device-node.js";
import type { DriverNode } from "../model/driver-node.js";
import { BoundDevice } from "../scope/bound-device.js";
import { Binding } from "./binding.js";
import { Postponement, PROBING_BLOCKED } from "./deferred.js";
import { dissolve } from "./unbind.js";

/** Why an attempt did not bind. */
type Refusal = KernelError | Postponement;

/** Offers a device to each driver of its bus until one binds. A retry lapses if it is overtaken. */
export function* probeDevice(device: DeviceNode, retry = false): Steps<boolean> {
  const turn = device.turns.take();
  if (turn) yield turn;
  try {
    if (retry && !device.retryQueued) return false;
    device.core.deferred.forget(device);
    if (device.binding) return true;
    if (!device.bus || (retry && !device.bus.autoprobe)) return false;
    device.scanning = true;
    for (const driver of device.bus.index?.driversFor(device) ??
      device.bus.driversByName.values()) {
      if (device.dead) break;
      const match = matchOrDefer(device, driver);
      if (match === "wait") break;
      if (match && (yield* attemptOrDefer(device, driver))) return true;
    }
    return false;
  } finally {
    device.scanning = false;
    device.turns.end();
  }
}

/** Offers a new driver to each device. A slow probe does not hold up the next device. */
export function offerDriver(driver: DriverNode): void {
  const { scheduler } = driver.bus.core;
  scheduler.enter();
  for (const device of driver.bus.index?.devicesFor(driver) ?? driver.bus.members.values()) {
    if (device.serial > driver.serial || !driver.registered) break;
    if (device.dead || device.scanning || device.state === "bound") continue;
    if (device.turns.busy || matchOrDefer(device, driver) === true) {
      scheduler.start(offerInTurn(device, driver));
    }
  }
  scheduler.leave();
}

function* offerInTurn(device: DeviceNode, driver: DriverNode): Steps {
  const turn = device.turns.take();
  if (turn) yield turn;
  try {
    if (device.binding || device.dead || !driver.registered) return;
    if (!turn || matchOrDefer(device, driver) === true) yield* attemptOrDefer(device, driver);
  } finally {
    device.turns.end();
  }
}

/** Binds by hand: a refusal is thrown, and a deferral is `EAGAIN` and is not queued. */
export function* bindDevice(device: DeviceNode, driver: DriverNode, force: boolean): Steps {
  const turn = device.turns.take();
  if (turn) yield turn;
  try {
    const evidence = { device: device.name, driver: driver.name };
    if (device.dead || !driver.registered) {
      throw new KernelError("ENODEV", `${(device.dead ? device : driver).name} has gone`, evidence);
    }
    const match = force || tryMatch(device, driver);
    if (match === false) {
      throw new KernelError("ENODEV", `${driver.name} does not match ${device.name}`, evidence);
    }
    if (device.driver) {
      throw new KernelError("EBUSY", `${device.name} is bound to ${device.driver.name}`, evidence);
    }
    const refusal = match === true ? (obstacle(device) ?? (yield* attempt(device, driver))) : match;
    if (!(refusal instanceof Postponement)) {
      if (refusal) throw refusal;
      return;
    }
    const reason = refusal.reason && `: ${refusal.reason}`;
    throw new KernelError("EAGAIN", `the probe of ${device.name} is deferred${reason}`, evidence);
  } finally {
    device.turns.end();
  }
}

function toRefusal(thrown: unknown): Refusal {
  if (thrown instanceof Postponement) return thrown;
  const error = toKernelError(thrown);
  return error.code === "EPROBE_DEFER" ? new Postponement(detailOf(error) ?? "") : error;
}

function tryMatch(device: DeviceNode, driver: DriverNode): boolean | Refusal {
  try {
    return driver.matches(device);
  } catch (error) {
    return toRefusal(error);
  }
}

/** What keeps any driver from probing the device now. */
function obstacle(device: DeviceNode): Postponement | undefined {
  if (device.core.power.blocksProbing) {
    return new Postponement("probing is blocked", PROBING_BLOCKED);
  }
  const supplier = missingSupplier(device);
  return supplier && Postponement.forSupplier(supplier);
}

/** Whether to probe. "wait" means that the device has been deferred, which ends a scan. */
function matchOrDefer(device: DeviceNode, driver: DriverNode): boolean | "wait" {
  const match = tryMatch(device, driver);
  const refusal = match === true ? obstacle(device) : match;
  if (!refusal) return match === true;
  if (refusal instanceof Postponement) {
    device.core.deferred.add(device, driver, refusal);
    return "wait";
  }
  device.log.error(`matching with ${driver.name} failed: ${refusal.message}`);
  return false;
}

function* attemptOrDefer(device: DeviceNode, driver: DriverNode): Steps<boolean> {
  const { deferred } = device.core;
  const { epoch } = deferred;
  const refusal = yield* attempt(device, driver);
  if (refusal instanceof Postponement) deferred.add(device, driver, refusal, epoch);
  return !refusal;
}

function* attempt(device: DeviceNode, driver: DriverNode): Steps<Refusal | undefined> {
  const { bus } = driver;
  const binding = new Binding(device, driver);
  device.binding = binding;
  device.state = "probing";
  driver.bindings.add(binding);
  if (device.unbindsQueued > 0) binding.abort();
  bus.notify("bind-driver", device);
  try {
    binding.context = new (bus.type.context ?? BoundDevice)(binding);
    const state = binding.call("probe");
    binding.state = isPromise(state) ? yield state : state;
  } catch (thrown) {
    const toldToStop = binding.aborted && isAbortError(thrown);
    return yield* abandon(binding, toldToStop ? binding.gone() : toRefusal(thrown));
  }

  device.state = "bound";
  device.probeError = undefined;
  binding.boundAt = device.core.nextSerial();
  device.core.deferred.deviceBound(binding);
  syncWhenDue(device);
  for (const link of device.supplierLinks ?? []) syncWhenDue(link.supplier);
  bus.notify("bound-driver", device);
  device.core.uevents.send(device, "bind");
  return undefined;
}

function* abandon(binding: Binding, refusal: Refusal): Steps<Refusal> {
  const { device, driver, child } = binding;
  if (refusal instanceof Postponement && child !== undefined) {
    // The child's bind would set off a retry, which would make the child again, without end.
    const message = `cannot defer after creating the child device ${child}`;
    refusal = new KernelError("EINVAL", message, { device: device.name, child });
  }
  if (!(refusal instanceof Postponement)) reportFailure(binding, refusal);
  driver.bus.notify("driver-not-bound", device);
  // Errors of these releases are logged; the caller is owed the error of the probe.
  const errors: unknown[] = [];
  yield* binding.stop(errors);
  yield* binding.close(errors);
  dissolve(binding);
  return refusal;
}

function reportFailure({ device, driver }: Binding, error: KernelError): void {
  device.probeError = error;
  const quiet = error.code === "ENODEV" || error.code === "ENXIO";
  const detail = detailOf(error);
  if (detail) device.log[quiet ? "debug" : "error"](detail);
  if (quiet) return;
  device.core.log.warn(`${driver.name}: probe of ${device.name} failed with error -${error.errno}`);
}
