import type { Module, ModuleBasics } from "@plugbus/driver-core";
import { pnpCore, pnpLayer } from "../module.js";
import type { PnpLayer } from "../layer.js";
import type { PnpCardDriver, PnpCardId } from "./card-driver.js";
import type { PnpDeviceId, PnpDriver } from "./device-driver.js";

type ModuleFacts = Omit<ModuleBasics, "parameters">;

/** A module that registers one driver for PnP devices. */
export function pnpDriver<Id extends PnpDeviceId, State>(
  driver: PnpDriver<Id, State> & ModuleFacts,
): Module {
  return driverModule(driver, (layer) => layer.addDriver(driver));
}

/** A module that registers one driver for PnP cards. */
export function pnpCardDriver<Id extends PnpCardId, State>(
  driver: PnpCardDriver<Id, State> & ModuleFacts,
): Module {
  return driverModule(driver, (layer) => layer.addCardDriver(driver));
}

function driverModule(
  { name, description, aliases, dependencies = [] }: ModuleFacts,
  register: (layer: PnpLayer) => Disposable,
): Module {
  return {
    name,
    description,
    aliases,
    dependencies: [pnpCore, ...dependencies],
    init: (module) => module.use(register(module.kernel.get(pnpLayer))),
  };
}
