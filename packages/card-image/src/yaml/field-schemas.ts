import { encodeTag, normalizePnpId } from "@plugbus/pnp-format";
import type { Tag } from "@plugbus/pnp-format";
import {
  codePages,
  converted,
  listOf,
  quoted,
  readInteger,
  recode,
  scalar,
  suggestion,
} from "@plugbus/text-input";
import type { Reading, Schema } from "@plugbus/text-input";
import { PRIORITY_WORDS } from "../flag-words.js";
import type { FlagWords } from "../flag-words.js";

/** A PnP id in either case, read as Linux spells it. */
export function pnpIdSchema(): Schema<string> {
  return scalar("an id such as PNP0501", (written) => {
    const value = normalizePnpId(written);
    if (value !== undefined) return { value };
    const problem = `expected three letters and four hex digits, such as PNP0501, found ${quoted(written)}`;
    return { problem };
  });
}

/** The tag, or why its fields cannot hold its values. */
export function encodable(tag: Tag): Reading<Tag> {
  try {
    encodeTag(tag);
    return { value: tag };
  } catch (error) {
    if (error instanceof RangeError) return { problem: error.message };
    throw error;
  }
}

/** A name that some code page can hold. The card's `encoding` decides later which one does. */
export function nameSchema(): Schema<Tag> {
  return scalar("text", (written) => {
    const value: Tag = { type: "name", text: written.normalize() };
    const inSomePage = codePages
      .map((page) => recode(value.text, page, "windows-1252"))
      .find((text) => text !== undefined);
    const reading = encodable({ type: "name", text: inSomePage ?? value.text });
    return "problem" in reading ? reading : { value };
  });
}

function unknownWordOrByte(written: string, known: readonly string[]): Reading<number> {
  const reading = readInteger(written);
  if ("value" in reading && reading.value <= 0xff) return reading;
  return { problem: `${quoted(written)} is not known; ${suggestion(written, known)}` };
}

function readPriority(written: string): Reading<number> {
  const value = PRIORITY_WORDS.indexOf(written.toLowerCase());
  return value >= 0 ? { value } : unknownWordOrByte(written, PRIORITY_WORDS);
}

export function prioritySchema(): Schema<number> {
  return scalar(PRIORITY_WORDS.join(" or "), readPriority, PRIORITY_WORDS);
}

/** A list of words, and of numbers for bits that have none, read as one byte. */
export function flagsSchema(words: FlagWords): Schema<number> {
  const known = words.map(([word]) => word);
  const readField = (written: string): Reading<FlagWords[number]> => {
    const value = words.find(([word]) => word === written.toLowerCase());
    if (value) return { value };
    const reading = unknownWordOrByte(written, known);
    return "value" in reading ? { value: [written, reading.value] } : reading;
  };
  return converted(listOf(scalar(known.join(" or "), readField, known)), (fields) => {
    const named = words.filter((word) => fields.includes(word));
    for (const [word, value, mask] of named) {
      const rival = named.find((other) => mask && other[2] === mask && other[1] !== value);
      if (rival) return { problem: `${word} and ${rival[0]} exclude each other` };
    }
    return { value: fields.reduce((flags, [, value]) => flags | value, 0) };
  });
}

/** `1.0` is the byte 0x10. */
export function readVersion(written: string): Reading<number> {
  const [, major, minor = "0"] = /^([\da-f])(?:\.([\da-f]))?$/i.exec(written) ?? [];
  return major === undefined
    ? { problem: `expected a version such as 1.0, found ${quoted(written)}` }
    : { value: parseInt(major + minor, 16) };
}
