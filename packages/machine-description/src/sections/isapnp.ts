import { cardSchema, pnpIdSchema } from "@plugbus/card-image";
import type { CardImage } from "@plugbus/card-image";
import { described, hexBytes, integer, listOf, mapping, text } from "@plugbus/text-input";
import type { Schema } from "@plugbus/text-input";
import * as z from "zod/mini";
import { atMost, checked } from "../checks.js";
import type { DescriptionChecks } from "../checks.js";
import { descriptionLimits } from "../limits.js";
import type { SettingValues } from "../model/device.js";
import { cardKeys, contradiction, deviceKeys, settingValuesSchema } from "./device.js";
import type { WrittenDeviceKeys } from "./device.js";

export interface WrittenLogicalDevice extends WrittenDeviceKeys {
  readonly logical?: number | undefined;
  readonly id?: string | undefined;
  readonly active?: SettingValues | undefined;
}

export interface WrittenPnpCard extends WrittenDeviceKeys {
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

export function isapnpSchema(checks: DescriptionChecks): Schema<WrittenPnpCard[]> {
  const device: Schema<WrittenLogicalDevice> = mapping({
    logical: described("The logical device, from 0", z.optional(integer(0, 255))),
    id: described("The first logical device with this id", z.optional(pnpIdSchema())),
    ...deviceKeys(checks),
    active: described(
      "Settings that a BIOS left the device running with",
      z.optional(settingValuesSchema()),
    ),
  });
  const card: Schema<WrittenPnpCard> = mapping({
    rom: described("An image file, absolute or relative to this file", z.optional(text())),
    card: described(
      "The card, written as `plugbus rom decode` prints it",
      z.optional(z.lazy(cardSchema)),
    ),
    hex: described("The bytes of an image", z.optional(hexBytes())),
    board: described(
      "Which card of a pnpdump listing of several, from 1",
      z.optional(integer(1, 255)),
    ),
    ...cardKeys(),
    ...deviceKeys(checks),
    csn: described("The card select number that a BIOS gave it", z.optional(integer(1, 255))),
    devices: described(
      "Settings for single logical devices",
      z.optional(listOf(checked(checked(device, exactlyOne(["logical", "id"])), contradiction))),
    ),
  });
  return atMost(
    descriptionLimits.cards,
    "cards",
    listOf(checked(checked(card, exactlyOne(["rom", "card", "hex"])), contradiction)),
  );
}
