import type { JumperValue } from "@plugbus/catalogue";
import {
  converted,
  flag,
  integer,
  listOf,
  mapping,
  optionalKey,
  port,
  text,
  word,
} from "@plugbus/text-input";
import type { OptionalKey, Schema } from "@plugbus/text-input";
import * as z from "zod/mini";
import { atMost, checked } from "../checks.js";
import type { Context } from "../checks.js";
import { descriptionLimits } from "../limits.js";
import { cardPinKey, type CardPin } from "./card-pin.js";
import { cardKeys, contradiction, deviceKeys, type WrittenDeviceKeys } from "./device.js";
import { settingSchema, type WrittenSetting } from "./jumper-settings.js";
import { resourceKeys, resourceSchema } from "./resources.js";
import type { ResourcesByKind, WrittenResource } from "./resources.js";

/** Where a card is set now. */
export interface WrittenPlacement extends ResourcesByKind<WrittenResource | "off"> {
  readonly base?: number | undefined;
  readonly jumpers?: Record<string, JumperValue | "on"> | undefined;
}

export interface WrittenJumperedCard extends WrittenPlacement, Omit<WrittenDeviceKeys, "pin"> {
  readonly name?: string | undefined;
  readonly model?: string | undefined;
  readonly plugged?: boolean | undefined;
  readonly slot?: 8 | 16 | undefined;
  readonly pin?: CardPin | undefined;
  readonly decode?: 10 | 16 | undefined;
  readonly shareIrq?: boolean | undefined;
  readonly settings?: WrittenSetting[] | undefined;
}

/** YAML 1.1 writers turn off into false. */
export function offSchema(): Schema<"off"> {
  return converted(z.literal(["off", "none", false]), () => ({ value: "off" }));
}

export function decodeKey(): OptionalKey<10 | 16> {
  return optionalKey("How many address lines the card looks at; 10 by default", () =>
    converted(word(["10", "16"]), (lines) => ({ value: lines === "16" ? 16 : 10 })),
  );
}

export function placementKeys(context: Context): {
  [Key in keyof WrittenPlacement]-?: OptionalKey<NonNullable<WrittenPlacement[Key]>>;
} {
  const on = (): Schema<"on"> => converted(z.literal(["on", true]), () => ({ value: "on" }));
  return {
    base: optionalKey("The first address of its main port range", port),
    ...resourceKeys((kind) => z.union([resourceSchema(kind, context), offSchema()])),
    jumpers: optionalKey("A value, on or off for jumpers of its model, by name", () =>
      z.record(z.string(), z.union([offSchema(), on(), integer(0, 0xffff_ffff)])),
    ),
  };
}

function misplacedKey(card: WrittenJumperedCard): string | undefined {
  if (card.model === undefined && card.jumpers) return "jumpers needs a model";
  if (card.model !== undefined && card.settings)
    return "a card with a model has the model's settings";
  return contradiction(card);
}

export function isaSchema(context: Context): Schema<WrittenJumperedCard[]> {
  const card = mapping({
    model: optionalKey("A card of the catalogue; `plugbus cards` lists them", text),
    ...cardKeys(),
    ...deviceKeys(context),
    pin: cardPinKey(context),
    ...placementKeys(context),
    decode: decodeKey(),
    shareIrq: optionalKey("The card can share its IRQ with others that say so", flag),
    settings: optionalKey("Other places that the jumpers allow", () =>
      listOf(settingSchema(context)),
    ),
  });
  return atMost(descriptionLimits.cards, "cards", listOf(checked(card, misplacedKey)));
}
