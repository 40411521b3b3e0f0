import {
  defineModule,
  KernelError,
  parameter,
  type Driver,
  type MaybePromise,
  type Module,
  type ModuleBasics,
  type ParameterTypes,
  type ParameterValues,
} from "@plugbus/driver-core";
import { registerIsaDriver, type IsaDevice, type IsaDriver } from "./bus.js";
import type { IsaSearch } from "./search.js";

/** How many cards of `extent` ports each fit in the 10-bit ISA address space. */
export function maxIsaDevices(extent: number): number {
  if (!Number.isInteger(extent) || extent < 1) {
    throw new KernelError("EINVAL", `an address extent is 1 or more, not ${extent}`, { extent });
  }
  return Math.floor(0x400 / extent);
}

/** An ISA driver as a module, whose parameters its `match` and `probe` get. */
interface IsaModuleDriver<State, Types extends ParameterTypes>
  extends Omit<Driver<IsaDevice, State>, "probe">, ModuleBasics<Types> {
  match?(index: number, search: IsaSearch<ParameterValues<Types>>): boolean;
  probe?(device: IsaDevice, parameters: ParameterValues<Types>): MaybePromise<State>;
}

/** A module that registers one ISA driver. The number of its devices may depend on its parameters. */
export function isaDriver<State, Types extends ParameterTypes = ParameterTypes>(
  driver: IsaModuleDriver<State, Types>,
  count: number | ((parameters: ParameterValues<Types>) => number),
): Module<Types> {
  const { name, description, aliases, dependencies, parameters } = driver;
  return {
    name,
    description,
    aliases,
    dependencies,
    parameters,
    init(module) {
      const values = module.parameters;
      const probe = (device: IsaDevice): unknown => driver.probe?.(device, values);
      const onBus = (parameters ? { ...driver, probe } : driver) as IsaDriver;
      registerIsaDriver(module, onBus, typeof count === "function" ? count(values) : count);
    },
  };
}

/** Where the user says that one card is. */
export interface IsaCard {
  readonly base: number;
  readonly irq: number;
}

/** A driver whose cards are listed in the parameters `base=` and `irq=`. It may have more of its own. */
export interface IsaCardDriver<State = unknown, Types extends ParameterTypes = ParameterTypes>
  extends Omit<Driver<IsaDevice, State>, "probe">, ModuleBasics<Types> {
  /** How many ports a card takes, which limits how many cards there can be. */
  readonly extent: number;
  match?(index: number, card: IsaCard, search: IsaSearch<ParameterValues<Types>>): boolean;
  probe(device: IsaDevice, card: IsaCard, parameters: ParameterValues<Types>): MaybePromise<State>;
}

/** A module with one device for each entry of `base=`. Unless `irq=` has as many, it is `EINVAL`. */
export function isaDriverWithIrq<State, Types extends ParameterTypes = ParameterTypes>(
  driver: IsaCardDriver<State, Types>,
): Module {
  const { name, description, aliases, dependencies } = driver;
  const own: ParameterTypes = driver.parameters ?? {};
  if ("base" in own || "irq" in own) {
    const message = `${name} cannot have parameters of its own named base or irq`;
    throw new KernelError("EINVAL", message, { driver: name });
  }
  const maxLength = maxIsaDevices(driver.extent);
  const list = (max: number, text: string) =>
    parameter.array(parameter.int(0, { min: 0, max }), { maxLength, description: text });
  return defineModule({
    name,
    description,
    aliases,
    dependencies,
    parameters: {
      base: list(0xffff, "The first port of each card"),
      irq: list(15, "The IRQ of each card"),
      ...(own as object),
    },
    init(module) {
      const { base, irq } = module.parameters;
      if (irq.length !== base.length) {
        const message = `${name}: irq= needs as many entries as base= (${base.length}), and has ${irq.length}`;
        throw new KernelError("EINVAL", message, { parameter: `${name}.irq` });
      }
      const card = (index: number): IsaCard => ({ base: base[index] ?? 0, irq: irq[index] ?? 0 });
      const values = module.parameters as ParameterValues<Types>;
      const withCards: IsaDriver<State> = {
        ...driver,
        match: (index, search) =>
          driver.match
            ? driver.match(index, card(index), search as IsaSearch<typeof values>)
            : true,
        probe: (device) => driver.probe(device, card(device.index), values),
      };
      registerIsaDriver(module, withCards, base.length);
    },
  });
}
