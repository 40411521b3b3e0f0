import { converted, flag, integer, listOf, mapping, optionalKey } from "@plugbus/text-input";
import type { Schema } from "@plugbus/text-input";
import * as z from "zod/mini";
import { atMost, checked, type Context } from "../checks.js";
import { descriptionLimits } from "../limits.js";
import type { ChipSetting } from "../model/device.js";
import { cardKeys, chipKey, contradiction } from "./device.js";
import { placementKeys, type WrittenPlacement } from "./isa.js";

export interface WrittenBoardDevice extends WrittenPlacement {
  readonly chip?: ChipSetting;
  readonly skip?: boolean | undefined;
}

export interface WrittenPciCard {
  readonly name?: string | undefined;
  readonly irq?: number | undefined;
  readonly pin?: boolean | undefined;
  readonly skip?: boolean | undefined;
}

export function onboardSchema(context: Context): Schema<Record<string, WrittenBoardDevice>> {
  const changes = mapping({
    ...placementKeys(context),
    chip: chipKey(context),
    skip: optionalKey("Switch this device off", flag),
  });
  const onOrOff = converted(flag(), (on) => ({ value: { skip: !on } }));
  return z.record(z.string(), z.union([changes, onOrOff]));
}

export function pciSchema(): Schema<WrittenPciCard[]> {
  const card = mapping({
    name: cardKeys().name,
    irq: optionalKey("The line that the BIOS gives it now", () => integer(0, 15)),
    pin: optionalKey("The BIOS cannot give it another line", flag),
    skip: optionalKey("Leave this card out", flag),
  });
  return atMost(descriptionLimits.cards, "cards", listOf(checked(card, contradiction)));
}
