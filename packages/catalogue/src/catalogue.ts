import { industrialCards } from "./cards/industrial.js";
import { memoryCards } from "./cards/memory.js";
import { midiCards } from "./cards/midi.js";
import { networkCards } from "./cards/network.js";
import { portCards } from "./cards/ports.js";
import { soundCards } from "./cards/sound.js";
import { storageCards } from "./cards/storage.js";
import { videoCards } from "./cards/video.js";
import type { CardModel, PnpModel } from "./model.js";
import { creativePnpCards } from "./pnp/creative.js";
import { networkPnpCards } from "./pnp/network.js";
import { soundPnpCards } from "./pnp/sound.js";

// The lists are functions so that a program which names no model never builds them.

/** The cards that are set by jumpers, switches or their own software. */
export function cardModels(): CardModel[] {
  return [
    soundCards,
    midiCards,
    portCards,
    networkCards,
    storageCards,
    videoCards,
    memoryCards,
    industrialCards,
  ].flatMap((cards) => cards());
}

/** The ISA Plug and Play cards. */
export function pnpModels(): PnpModel[] {
  return [creativePnpCards, soundPnpCards, networkPnpCards].flatMap((cards) => cards());
}

export function isPnpModel(model: CardModel | PnpModel): model is PnpModel {
  return "devices" in model;
}

/** Case and punctuation do not count in names: AHA-1542 is aha1542. */
export function searchKey(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
}

/** The model of that name. One of `own` comes before the catalogue's. */
export function findModel(
  name: string,
  own: readonly CardModel[] = [],
): CardModel | PnpModel | undefined {
  const key = searchKey(name);
  const isNamed = (model: CardModel | PnpModel): boolean => searchKey(model.name) === key;
  return own.find(isNamed) ?? cardModels().find(isNamed) ?? pnpModels().find(isNamed);
}
