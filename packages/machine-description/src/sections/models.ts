import { CARD_KINDS, modelProblem, SET_BY } from "@plugbus/catalogue";
import type { Addresses, CardModel, JumperModel, JumperValue } from "@plugbus/catalogue";
import {
  converted,
  described,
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
import { checked, type Context } from "../checks.js";
import { decodeKey, offSchema } from "./isa.js";
import { switchesSchema } from "./jumper-settings.js";
import { memoryAddress } from "./resources.js";

function jumperSchema(context: Context): Schema<JumperModel> {
  const addresses = (kind: "io" | "mem"): OptionalKey<Addresses> =>
    optionalKey("First addresses: a list, or { min, max, step }", () =>
      z.union([
        listOf(kind === "io" ? port() : memoryAddress(context)),
        switchesSchema(kind, context),
      ]),
    );
  const value = (): Schema<JumperValue> => z.union([offSchema(), memoryAddress(context)]);
  const linked = (): Schema<{ offset: number; size: number }> =>
    mapping({
      offset: described("Its distance from the first address", integer(1, 0xffff_ffff)),
      size: described("Its length", integer(1, 0xffff_ffff)),
    });
  return mapping({
    io: addresses("io"),
    mem: addresses("mem"),
    irq: optionalKey("The lines to choose from", () => listOf(integer(0, 15))),
    dma: optionalKey("The channels to choose from", () => listOf(integer(0, 7))),
    size: optionalKey("The length of the range", () => integer(1, 0xffff_ffff)),
    linked: optionalKey("Ranges that move with it, by name", () => z.record(z.string(), linked())),
    optional: optionalKey("It can be switched off", flag),
    factory: optionalKey("Its value as shipped, or off", value),
    title: optionalKey("What sentences call it", text),
    label: optionalKey("What is printed on the card, such as JP3", text),
    setBy: optionalKey("How it is set, where that differs from the card", () => word(SET_BY)),
  });
}

export function modelSchema(context: Context): Schema<CardModel> {
  const texts = (help: string): OptionalKey<string[]> => optionalKey(help, () => listOf(text()));
  const keys = mapping({
    name: described("What `model:` takes", text()),
    title: optionalKey("The card's full name", text),
    kind: optionalKey("What the card is for", () => word(CARD_KINDS)),
    width: optionalKey("The width of its connector; 16 by default", () => word(["8", "16"])),
    worksIn8BitSlot: optionalKey("For a 16-bit card, if it is known", flag),
    decode: decodeKey(),
    setBy: optionalKey("How it is set; by jumpers by default", () => word(SET_BY)),
    chip: optionalKey("The chip model at its ports", () =>
      checked(text(), (name) => context.chip?.({ name, options: {} })),
    ),
    jumpers: described(
      "Each thing that is set on its own, by name",
      z.record(z.string(), jumperSchema(context)),
    ),
    dos: optionalKey("Its line for AUTOEXEC.BAT, with {irq} for the value of a jumper", text),
    notes: texts("Remarks that `plugbus cards` shows"),
    unverified: texts("The facts that no source confirms"),
    sources: texts("Where the facts come from"),
  });
  return converted(keys, (written) => {
    const { name, title = name, kind = "other", setBy = "jumpers", sources = [] } = written;
    const width = written.width === "8" ? 8 : 16;
    const model: CardModel = { ...written, title, kind, width, setBy, sources };
    const problem = modelProblem(model);
    return problem === undefined ? { value: model } : { problem };
  });
}
