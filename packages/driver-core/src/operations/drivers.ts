import { KernelError } from "../base/errors.js";
import { checkName } from "../base/names.js";
import type { Steps } from "../base/steps.js";
import type { BusNode } from "../model/bus-node.js";
import { DriverNode } from "../model/driver-node.js";
import type { Driver } from "../model/driver.js";
import { Phase } from "../scope/phase.js";
import type { DeferredProbes } from "./deferred.js";
import type { Prober } from "./probe.js";
import { endBinding } from "./unbind.js";

export function registerDriver(prober: Prober, bus: BusNode, definition: Driver): DriverNode {
  const { name } = definition;
  checkName("driver", name);
  if (bus.leavingDrivers.size > 0) {
    for (const old of bus.leavingDrivers) if (old.name === name) finishUnregistering(old);
  }
  if (bus.driversByName.has(name)) {
    const message = `the bus ${bus.name} already has a driver ${name}`;
    throw new KernelError("EBUSY", message, { bus: bus.name, driver: name });
  }
  const driver = new DriverNode(bus, definition);
  bus.driversByName.set(name, driver);
  bus.index?.addDriver(driver);
  if (bus.autoprobe) prober.offerDriver(driver);
  finishRegistering(driver);
  return driver;
}

/**
 * Takes a driver off its bus. If it has devices, this returns the steps that unbind them, the most
 * recently bound first. A second request gets steps that wait for the same.
 */
export function unregisterDriver(
  deferred: DeferredProbes,
  driver: DriverNode,
  errors: unknown[],
): Steps | undefined {
  const { bus, lifecycle } = driver;
  // The driver may still be registering, if one of its first probes is what unregisters it.
  finishRegistering(driver);
  if (lifecycle.state === "registered") {
    lifecycle.startUnregistering(errors);
    bus.driversByName.delete(driver.name);
    bus.index?.removeDriver(driver);
    if (lifecycle.hasBindings) bus.leavingDrivers.add(driver);
  }
  if (lifecycle.hasBindings) return unbindAll(deferred, driver, errors);
  finishUnregistering(driver);
  driver.markEnded();
  deferred.driverRemoved(driver);
  return undefined;
}

function* unbindAll(deferred: DeferredProbes, driver: DriverNode, errors: unknown[]): Steps {
  const bindings = driver.lifecycle.bindings().sort((a, b) => b.boundAt - a.boundAt);
  deferred.driverRemoved(driver);
  for (const binding of bindings) if (!binding.hasReached(Phase.live)) binding.abort();
  for (const binding of bindings) yield endBinding(binding, errors);
  finishUnregistering(driver);
  driver.markEnded();
}

function finishRegistering(driver: DriverNode): void {
  if (driver.lifecycle.state !== "registering") return;
  driver.lifecycle.registered();
  driver.bus.model.uevents.send(driver, "add");
}

function finishUnregistering(driver: DriverNode): void {
  const { bus, lifecycle } = driver;
  if (lifecycle.state !== "unregistering") return;
  lifecycle.unregistered();
  if (bus.leavingDrivers.size > 0) bus.leavingDrivers.delete(driver);
  bus.model.uevents.send(driver, "remove");
}
