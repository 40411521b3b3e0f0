import { optionalKey, quoted, scalar } from "@plugbus/text-input";
import type { OptionalKey, Reading } from "@plugbus/text-input";
import * as z from "zod/mini";
import type { Context } from "../checks.js";
import { pinSchema, type Pin } from "./device.js";

/** The fields of SET BLASTER that say where a card is. */
export interface BlasterPin {
  readonly blaster: Partial<Record<"A" | "I" | "D" | "H" | "P", number>>;
}

/** Values to get, a BLASTER string, or whether to stay as it is set now. */
export type CardPin = Pin | BlasterPin | boolean;

/** T, E and M are accepted so that a whole line can be pasted, but follow from the card and from A. */
function readBlaster(written: string): Reading<BlasterPin> {
  const words = written
    .toUpperCase()
    .replace(/^\s*(?:SET\s+)?BLASTER\s*=/, "")
    .trim()
    .split(/\s+/);
  const fields = new Map<string, number>();
  for (const word of words) {
    const letter = word.charAt(0);
    if (!/^(?:[APEM][\dA-F]{3}|I(?:1[0-5]|\d)|[DH][0-7]|T\d\d?)$/.test(word)) {
      const forms = "true, keys such as irq, or a BLASTER string such as A220 I5 D1";
      return { problem: `expected ${forms}, found ${quoted(words.length > 1 ? word : written)}` };
    }
    if (fields.has(letter)) return { problem: `the BLASTER string gives ${letter} twice` };
    fields.set(letter, parseInt(word.slice(1), "APEM".includes(letter) ? 16 : 10));
  }
  const placing = [...fields].filter(([letter]) => "AIDHP".includes(letter));
  return { value: { blaster: Object.fromEntries(placing) } };
}

function readPinText(written: string): Reading<BlasterPin | boolean> {
  if (/^(?:true|yes|on)$/i.test(written)) return { value: true };
  return /^(?:false|no|off)$/i.test(written) ? { value: false } : readBlaster(written);
}

export function cardPinKey(context: Context): OptionalKey<CardPin> {
  return optionalKey("Values that it must get, a BLASTER string, or true to keep its jumpers", () =>
    z.union([pinSchema(context), scalar("a BLASTER string", readPinText, [true, "A220 I5 D1"])]),
  );
}
