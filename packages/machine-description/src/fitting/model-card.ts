import {
  choiceFor,
  describeChoice,
  jumpersOf,
  settingsOf,
  startingChoices,
} from "@plugbus/catalogue";
import type { CardModel, Choice, Jumper } from "@plugbus/catalogue";
import type { Resource } from "@plugbus/pnp-format";
import { pinOf } from "@plugbus/resource-solver";
import type { KeyPath } from "@plugbus/text-input";
import type { JumperedCardEntry } from "../model/cards.js";
import type { ChipSetting } from "../model/device.js";
import type { BlasterPin } from "../sections/card-pin.js";
import { deviceSettings, type Pin } from "../sections/device.js";
import type { WrittenJumperedCard } from "../sections/isa.js";
import { refuse, warn } from "../source.js";
import { slotWidth, type Fitting } from "./fitting.js";
import { blasterPin, lacks16BitChannel, NOT_A_BLASTER } from "./pins.js";
import { statedValues } from "./stated-values.js";

/** A card whose stated values are checked. Those that nobody knows wait until all cards are read. */
export interface PendingCard {
  /** What it is known to hold. */
  readonly known: readonly Resource[];
  /** `taken` is what the assumed values should keep clear of. */
  finish(taken: readonly Resource[]): JumperedCardEntry;
}

function checkFits(model: CardModel, slot: 8 | 16, path: KeyPath, { source }: Fitting): void {
  if (model.width <= slot || model.worksIn8BitSlot) return;
  const card = `${model.name} is a 16-bit card`;
  if (model.worksIn8BitSlot === false)
    refuse(source, path, `${card} that does not work in an 8-bit slot`);
  warn(source, path, `${card}, and it is not known whether it works in an 8-bit slot`);
}

/** The jumper behind a field of the model's own SET BLASTER line. */
function blasterJumper(
  { dos = "" }: CardModel,
  jumpers: readonly Jumper[],
  letter: string,
): Jumper | undefined {
  const name = new RegExp(`[= []${letter}\\{([^|}]*)`).exec(dos)?.[1];
  return jumpers.find((jumper) => jumper.name === name);
}

function chipOf({ chip, chipOptions }: CardModel, written: ChipSetting): ChipSetting {
  if (chip === undefined || written === null || (written && written.name !== chip)) return written;
  return { name: chip, options: { ...chipOptions, ...written?.options } };
}

/** A card of the catalogue or of the user's models, set as the description says or else as shipped. */
export function modelCard(
  card: WrittenJumperedCard,
  model: CardModel,
  label: string,
  path: KeyPath,
  machine: Fitting,
): PendingCard {
  const { source } = machine;
  const width = slotWidth(card.slot, path, machine);
  checkFits(model, width, path, machine);
  const slot = model.width === 8 ? 8 : width;
  const jumpers = jumpersOf(model);
  const stated = statedValues(card, model, jumpers, path, source);
  const blaster = typeof card.pin === "object" && "blaster" in card.pin ? card.pin : undefined;
  if (blaster && !model.dos?.includes("BLASTER=")) refuse(source, [...path, "pin"], NOT_A_BLASTER);
  const dma16 = jumpers.find(({ name }) => name === "dma16");
  if (blaster && dma16 && lacks16BitChannel(blaster))
    stated.set(dma16, choiceFor(dma16, "off") ?? "on");

  const known = startingChoices(model, jumpers, stated, slot, []);
  for (const [at, { choice }] of known.entries()) {
    const { followsBase, title } = jumpers[at] ?? {};
    const base = known[0]?.choice ?? [];
    if (!followsBase || !choice[0] || followsBase[base[0]?.start ?? -1] === choice[0].start)
      continue;
    const values = `${describeChoice(choice)} with base ${describeChoice(base)}`;
    refuse(source, path, `the ${title} of ${model.name} follows its base, and cannot be ${values}`);
  }

  const positioned = (pin: BlasterPin, choices: readonly Choice[]): Pin => {
    const position = (letter: string): number => {
      const jumper = blasterJumper(model, jumpers, letter);
      const at = jumper ? jumpers.indexOf(jumper) : -1;
      const before = choices.slice(0, at).flat();
      return choices[at]?.length ? before.filter(({ kind }) => kind === jumper?.kind).length : -1;
    };
    const [A = -1, I = -1, D = -1, H = -1, P = -1] = ["A", "I", "D", "H", "P"].map(position);
    return blasterPin(pin, { A, I, D, H, P }, [...path, "pin"], source);
  };

  return {
    known: known.flatMap(({ choice, assumed }) => (assumed ? [] : choice)),
    finish(taken) {
      const start = startingChoices(model, jumpers, stated, slot, taken);
      const choices = start.map(({ choice }) => choice);
      const resources = choices.flat();
      const decode = card.decode ?? model.decode ?? 10;
      const settings = settingsOf(jumpers, resources, slot, decode);
      let pin: Pin | undefined;
      if (card.pin === true) pin = pinOf(resources);
      else if (card.pin) pin = "blaster" in card.pin ? positioned(card.pin, choices) : card.pin;
      return {
        label,
        plugged: card.plugged ?? true,
        shareIrq: card.shareIrq ?? false,
        resources,
        decode,
        ...deviceSettings({ ...card, pin, chip: chipOf(model, card.chip) }),
        settings,
        settingLabels: settings.priorities.map(() => undefined),
        model,
        jumpers: jumpers.map((jumper, at) =>
          start[at]?.assumed ? { ...jumper, assumed: true } : jumper,
        ),
        ...(slot === 8 && { slot }),
      };
    },
  };
}
