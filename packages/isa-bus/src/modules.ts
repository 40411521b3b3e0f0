import {
  defineModule,
  KernelError,
  parameter,
  type Driver,
  type MaybePromise,
  type Module,
  type ModuleBasics,
} from "@plugbus/driver-core";
import { registerIsaDriver, type IsaDevice, type IsaDriver } from "./bus.js";

type ModuleFacts = Omit<ModuleBasics, "parameters">;

/** How many cards of `extent` ports each fit in the 10-bit ISA address space. */
export function maxIsaDevices(extent: number): number {
  if (!Number.isInteger(extent) || extent < 1) {
    throw new KernelError("EINVAL", `an address extent is 1 or more, not ${extent}`, { extent });
  }
  return Math.floor(0x400 / extent);
}

/** A module that registers one ISA driver with a fixed number of devices. */
export function isaDriver<State>(driver: IsaDriver<State> & ModuleFacts, count: number): Module {
  const { name, description, aliases, dependencies } = driver;
  return {
    name,
    description,
    aliases,
    dependencies,
    init: (module) => registerIsaDriver(module, driver, count),
  };
}

/** Where the user says that one card is. */
export interface IsaCard {
  readonly base: number;
  readonly irq: number;
}

/** A driver whose cards are listed in the parameters `base=` and `irq=`. */
export interface IsaCardDriver<State = unknown>
  extends Omit<Driver<IsaDevice, State>, "probe">, ModuleFacts {
  /** How many ports a card takes, which limits how many cards there can be. */
  readonly extent: number;
  match?(index: number, card: IsaCard): boolean;
  probe(device: IsaDevice, card: IsaCard): MaybePromise<State>;
}

/** A module with one device for each entry of `base=`. Unless `irq=` has as many, it is `EINVAL`. */
export function isaDriverWithIrq<State>(driver: IsaCardDriver<State>): Module {
  const { name, description, aliases, dependencies } = driver;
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
    },
    init(module) {
      const { base, irq } = module.parameters;
      if (irq.length !== base.length) {
        const message = `${name}: irq= needs as many entries as base= (${base.length}), and has ${irq.length}`;
        throw new KernelError("EINVAL", message, { parameter: `${name}.irq` });
      }
      const card = (index: number): IsaCard => ({ base: base[index] ?? 0, irq: irq[index] ?? 0 });
      const withCards: IsaDriver<State> = {
        ...driver,
        match: (index) => (driver.match ? driver.match(index, card(index)) : true),
        probe: (device) => driver.probe(device, card(device.index)),
      };
      registerIsaDriver(module, withCards, base.length);
    },
  });
}
