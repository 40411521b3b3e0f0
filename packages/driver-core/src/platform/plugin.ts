import type { BoundDevice } from "../model/bound-device.js";
import type { Driver } from "../model/driver.js";
import type { Module, ModuleBasics } from "../modules/module.js";
import type { ParameterTypes, ParameterValues } from "../modules/parameters.js";
import { aliasesOf, type PlatformDriver } from "./platform-bus.js";

/** A module that registers one platform driver. */
export function platformDriver<Data = unknown, State = unknown>(
  driver: PlatformDriver<Data, State>,
): Module {
  return {
    name: driver.name,
    aliases: aliasesOf(driver),
    init: (module) => module.use(module.kernel.platform.addDriver(driver)),
  };
}

/**
 * A module that brings both a platform driver and one device for it, which is all that a plugin
 * needs. The device's data are the module's parameters.
 */
export function definePlugin<Types extends ParameterTypes = ParameterTypes, State = unknown>(
  plugin: ModuleBasics<Types> & Driver<BoundDevice<ParameterValues<Types>>, State>,
): Module<Types> {
  const { name, description, parameters, aliases, dependencies } = plugin;
  return {
    name,
    description,
    parameters,
    aliases,
    dependencies,
    init(module) {
      const { platform } = module.kernel;
      module.use(platform.addDriver(plugin));
      module.use(platform.addDevice({ name, data: module.parameters }));
    },
  };
}
