import type {
  MaybePromise,
  Module,
  ModuleBasics,
  ParameterTypes,
  ParameterValues,
} from "@plugbus/driver-core";
import type { PnpDevice } from "../devices/types.js";
import { pnpCore, pnpLayer } from "../module.js";
import type { PnpLayer } from "../layer.js";
import type { BoundPnpDevice } from "./bound-device.js";
import type { BoundPnpCard, PnpCardDriver, PnpCardId } from "./card-driver.js";
import type { PnpDeviceId, PnpDriver } from "./device-driver.js";

/** A device driver as a module, whose parameters its `match` and `probe` get. */
interface PnpModuleDriver<Id extends PnpDeviceId, State, Types extends ParameterTypes>
  extends Omit<PnpDriver<Id, State>, "match" | "probe">, ModuleBasics<Types> {
  match?(device: PnpDevice, parameters: ParameterValues<Types>): boolean;
  probe?(device: BoundPnpDevice, id: Id, parameters: ParameterValues<Types>): MaybePromise<State>;
}

/** A card driver as a module, whose parameters its `probe` gets. */
interface PnpCardModuleDriver<Id extends PnpCardId, State, Types extends ParameterTypes>
  extends Omit<PnpCardDriver<Id, State>, "probe">, ModuleBasics<Types> {
  probe(card: BoundPnpCard, id: Id, parameters: ParameterValues<Types>): MaybePromise<State>;
}

/** A module that registers one driver for PnP devices. */
export function pnpDriver<
  Id extends PnpDeviceId,
  State,
  Types extends ParameterTypes = ParameterTypes,
>(driver: PnpModuleDriver<Id, State, Types>): Module<Types> {
  return driverModule(driver, (layer, values) => {
    if (!driver.parameters) return layer.addDriver(driver as PnpDriver<Id, State>);
    return layer.addDriver<Id, State>({
      ...driver,
      match: (device) => driver.match?.(device, values) ?? true,
      probe: (device, id) => driver.probe?.(device, id, values) as MaybePromise<State>,
    });
  });
}

/** A module that registers one driver for PnP cards. */
export function pnpCardDriver<
  Id extends PnpCardId,
  State,
  Types extends ParameterTypes = ParameterTypes,
>(driver: PnpCardModuleDriver<Id, State, Types>): Module<Types> {
  return driverModule(driver, (layer, values) => {
    if (!driver.parameters) return layer.addCardDriver(driver as PnpCardDriver<Id, State>);
    return layer.addCardDriver<Id, State>({
      ...driver,
      probe: (card, id) => driver.probe(card, id, values),
    });
  });
}

function driverModule<Types extends ParameterTypes>(
  { name, description, aliases, dependencies = [], parameters }: ModuleBasics<Types>,
  register: (layer: PnpLayer, values: ParameterValues<Types>) => Disposable,
): Module<Types> {
  return {
    name,
    description,
    aliases,
    parameters,
    dependencies: [pnpCore, ...dependencies],
    init: (module) => module.use(register(module.kernel.get(pnpLayer), module.parameters)),
  };
}
