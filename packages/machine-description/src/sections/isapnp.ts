import { cardSchema, pnpIdSchema } from "@plugbus/card-image";
import type { CardImage } from "@plugbus/card-image";
import { hexBytes, integer, listOf, mapping, optionalKey, text } from "@plugbus/text-input";
import type { Schema } from "@plugbus/text-input";
import { atMost, checked } from "../checks.js";
import type { Context } from "../checks.js";
import { descriptionLimits } from "../limits.js";
import type { SettingValues } from "../model/device.js";
import { cardPinKey, type CardPin } from "./card-pin.js";
import { cardKeys, contradiction, deviceKeys, settingValuesSchema } from "./device.js";
import type { WrittenDeviceKeys } from "./device.js";

export interface WrittenLogicalDevice extends WrittenDeviceKeys {
  readonly logical?: number | undefined;
  readonly id?: string | undefined;
  readonly active?: SettingValues | undefined;
}

export interface WrittenPnpCard extends Omit<WrittenDeviceKeys, "pin"> {
  readonly pin?: CardPin | undefined;
  readonly model?: string | undefined;
  readonly slot?: 8 | 16 | undefined;
  readonly name?: string | undefined;
  readonly plugged?: boolean | undefined;
  readonly rom?: string | undefined;
  readonly hex?: Uint8Array | undefined;
  readonly card?: CardImage | undefined;
  readonly board?: number | undefined;
  readonly csn?: number | undefined;
  readonly devices?: WrittenLogicalDevice[] | undefined;
}

function exactlyOne<T>(keys: readonly (keyof T & string)[]): (written: T) => string | undefined {
  return (written) =>
    keys.filter((key) => written[key] !== undefined).length === 1
      ? undefined
      : `expected exactly one of the keys ${keys.join(", ")}`;
}

export function isapnpSchema(context: Context): Schema<WrittenPnpCard[]> {
  const device = (): Schema<WrittenLogicalDevice> =>
    mapping({
      logical: optionalKey("The logical device, from 0", () => integer(0, 255)),
      id: optionalKey("The first logical device with this id", pnpIdSchema),
      ...deviceKeys(context),
      active: optionalKey("Settings that a BIOS left the device running with", () =>
        settingValuesSchema(context),
      ),
    });
  const card: Schema<WrittenPnpCard> = mapping({
    model: optionalKey("A card of the catalogue; `plugbus cards pnp` lists them", text),
    rom: optionalKey("An image file, absolute or relative to this file", text),
    card: optionalKey("The card, written as `plugbus rom decode` prints it", cardSchema),
    hex: optionalKey("The bytes of an image", hexBytes),
    board: optionalKey("Which card of a pnpdump listing of several, from 1", () => integer(1, 255)),
    ...cardKeys(),
    ...deviceKeys(context),
    pin: cardPinKey(context),
    csn: optionalKey("The card select number that a BIOS gave it", () => integer(1, 255)),
    devices: optionalKey("Settings for single logical devices", () =>
      listOf(checked(checked(device(), exactlyOne(["logical", "id"])), contradiction)),
    ),
  });
  return atMost(
    descriptionLimits.cards,
    "cards",
    listOf(checked(checked(card, exactlyOne(["rom", "card", "hex", "model"])), contradiction)),
  );
}
