import {
  KernelError,
  parameter,
  type LoadedModule,
  type MaybePromise,
  type Parameter,
} from "@plugbus/driver-core";
import { maxIsaDevices, registerIsaDriver } from "@plugbus/isa-bus";
import type { PcDevice } from "@plugbus/pc-resources";
import { powerCallbacks, type Chip } from "./chip.js";

/** What a module can be told about each of its jumpered cards: the highest value, and the help. */
const SETTINGS = {
  irq: [15, "The IRQ of each jumpered card, or 0 for none"],
  dma: [3, "The 8-bit DMA channel of each jumpered card"],
  dma16: [7, "The 16-bit DMA channel of each jumpered card, or 0 for none"],
  control: [0xffff, "The control port of each jumpered card, or 0 for none"],
  mpu: [0xfffe, "The MIDI port of each jumpered card, or 0 for none"],
  fm: [0xfffc, "The FM synthesiser's own port on each jumpered card, or 0 for none"],
} as const;

type SettingName = keyof typeof SETTINGS;
type CardParameters = Record<string, Parameter<readonly number[]>>;

/** One card's entry from each of the lists. A setting that was not given is undefined. */
export type JumperedCard = { readonly base: number } & Partial<Record<SettingName, number>>;

/** The parameters `base=` and `names`, each a list with an entry for every card. */
export function cardParameters(extent: number, ...names: SettingName[]): CardParameters {
  const list = (max: number, description: string): CardParameters[string] =>
    parameter.array(parameter.int(0, { min: 0, max }), {
      maxLength: maxIsaDevices(extent),
      description,
    });
  const lists = { base: list(0x1_0000 - extent, "The first port of each jumpered card") };
  const others = names.map((name) => [name, list(SETTINGS[name][0], SETTINGS[name][1])] as const);
  return { ...lists, ...Object.fromEntries(others) };
}

/** The cards that a module with `cardParameters` was told about. */
export function givenCards(module: LoadedModule<CardParameters>): JumperedCard[] {
  const { base: bases = [], ...others } = module.parameters;
  const lists = Object.entries(others).filter(([, values]) => values.length > 0);
  for (const [key, { length }] of lists) {
    if (length === bases.length) continue;
    const message = `${module.name}: ${key}= needs as many entries as base= (${bases.length}), and has ${length}`;
    throw new KernelError("EINVAL", message, { parameter: `${module.name}.${key}` });
  }
  return bases.map((base, index) => ({
    ...Object.fromEntries(lists.map(([key, values]) => [key, values[index]])),
    base,
  }));
}

/** Registers the module's ISA driver with a device for each card, if there is any. */
export function registerCards(
  module: LoadedModule<CardParameters>,
  probe: (device: PcDevice, card: JumperedCard) => MaybePromise<Chip>,
  cards: readonly JumperedCard[] = givenCards(module),
): void {
  if (cards.length === 0) return;
  registerIsaDriver<Chip>(
    module,
    {
      ...powerCallbacks,
      name: module.name,
      probe: (device) => probe(device, cards[device.index] ?? { base: 0 }),
    },
    cards.length,
  );
}
