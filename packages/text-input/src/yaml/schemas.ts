import * as z from "zod/mini";
import { readInteger, readPort, readRange } from "../numbers.js";
import type { AddressRange, Reading } from "../numbers.js";
import { quoted } from "../quoted.js";
import { suggestion } from "../suggest.js";

export type Schema<T> = z.ZodMiniType<T>;

/** Converts what a schema has read; `convert` may answer with a problem in place of a value. */
export function converted<From, To>(
  schema: Schema<From>,
  convert: (value: From) => Reading<To>,
): Schema<To> {
  return z.pipe(
    schema,
    z.transform((input: From, context) => {
      const reading = convert(input);
      if ("value" in reading) return reading.value;
      context.issues.push({ code: "custom", message: reading.problem, input });
      return z.NEVER;
    }),
  );
}

let scalarTypes: readonly [Schema<string>, Schema<number>, Schema<boolean>] | undefined;

/**
 * A single value, read from its text. `expected` names it, such as "a PnP id". Editors offer the
 * `examples` as completions.
 */
export function scalar<T>(
  expected: string,
  read: (text: string) => Reading<T>,
  examples?: readonly (string | number | boolean)[],
): Schema<T> {
  scalarTypes ??= [z.string(), z.number(), z.boolean()];
  const written = z.union(scalarTypes, expected);
  // Editors see numbers where the reader sees text, and offer true and false wherever they may.
  const types = examples?.includes(true) ? ["boolean", "string"] : ["string", "number"];
  z.globalRegistry.add(written, {
    anyOf: types.map((type) => ({ type })),
    ...(examples && { examples }),
  });
  return converted(written, (value) => read(String(value)));
}

/** Keys and values. An unknown key is refused, with the likely spelling. */
export function mapping<Shape extends z.core.$ZodLooseShape>(
  shape: Shape,
): z.ZodMiniObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys"
        ? issue.keys.map((key) => suggestion(key, Object.keys(shape))).join("\n")
        : undefined,
  });
}

/** A list; a lone item stands for a list of one. */
export function listOf<T>(item: Schema<T>): Schema<T[]> {
  return z.union([z.array(item), converted(item, (value) => ({ value: [value] }))]);
}

/** Adds the help text that editors show. */
export function described<Described extends z.ZodMiniType>(
  help: string,
  schema: Described,
): Described {
  return schema.check(z.describe(help));
}

export type OptionalKey<T> = z.ZodMiniOptional<Schema<T>>;

let passThrough: Schema<unknown> | undefined;

/**
 * A key that may be left out, with its help text. Its schema is built only if a file uses the key,
 * because building costs more than checking.
 */
export function optionalKey<T>(help: string, build: () => Schema<T>): OptionalKey<T> {
  // The mapping around a bare z.lazy would look inside it at once.
  passThrough ??= z.transform((value) => value);
  const key = z.optional(z.pipe(passThrough, z.lazy(build)));
  z.globalRegistry.add(key, { description: help });
  return key;
}

/** Any single value, as it was written. */
export function text(): Schema<string> {
  return scalar("text", (value) => ({ value }));
}

function readFlag(written: string): Reading<boolean> {
  if (/^(?:true|yes|on)$/i.test(written)) return { value: true };
  if (/^(?:false|no|off)$/i.test(written)) return { value: false };
  return { problem: `expected true or false, found ${quoted(written)}` };
}

/** True or false; also yes, no, on and off. */
export function flag(): Schema<boolean> {
  return scalar("true or false", readFlag, [true, false]);
}

/** One of some words, in any case. */
export function word<const Word extends string>(words: readonly Word[]): Schema<Word> {
  const read = (written: string): Reading<Word> => {
    const value = words.find((known) => known.toLowerCase() === written.toLowerCase());
    return value === undefined
      ? { problem: `${quoted(written)} is not known; ${suggestion(written, words)}` }
      : { value };
  };
  return scalar(words.join(" or "), read, words);
}

/** A number or a range. Two slips of punctuation make YAML hand over more than that as one text. */
function numeric<T>(expected: string, read: (text: string) => Reading<T>): Schema<T> {
  return scalar(expected, (written) => {
    const found = `expected ${expected}, found ${quoted(written)}`;
    if (written.includes(",")) return { problem: `${found}; put a list in brackets` };
    if (/[“”‘’]/.test(written)) return { problem: `${found}; remove the curly quotes` };
    return read(written);
  });
}

function bounded(
  min: number,
  max: number,
  read: (text: string) => Reading<number>,
): Schema<number> {
  const show = (limit: number): string => (limit > 255 ? `0x${limit.toString(16)}` : `${limit}`);
  const expected = `a number from ${show(min)} to ${show(max)}`;
  return numeric(expected, (written) => {
    const reading = read(written);
    if ("problem" in reading || (reading.value >= min && reading.value <= max)) return reading;
    return { problem: `expected ${expected}, found ${quoted(written)}` };
  });
}

/** A whole number written as 0x220, 220h or 544. */
export function integer(min: number, max: number): Schema<number> {
  return bounded(min, max, readInteger);
}

/** A port number. A bare 220 is refused, since it is probably 0x220. */
export function port(): Schema<number> {
  return bounded(0, 0xffff, readPort);
}

/** `first-last` (inclusive), or a single address of length `loneSize`, in port or 32-bit memory space. */
export function addressRange(space: "io" | "mem", loneSize = 1): Schema<AddressRange> {
  const [example, top] =
    space === "io" ? ["0x2f8-0x2ff", 0xffff] : ["0xc0000-0xc7fff", 0xffff_ffff];
  return numeric(`a range such as ${example}`, (written) => {
    const reading = readRange(written, space);
    if ("problem" in reading) return reading;
    const { start, size } = reading.value;
    if (start + size - 1 > top) {
      return { problem: `${quoted(written)} goes past the last address, 0x${top.toString(16)}` };
    }
    return "value" in readInteger(written) ? { value: { start, size: loneSize } } : reading;
  });
}

/** Bytes as pairs of hex digits; blanks, colons and commas between them are ignored. */
export function hexBytes(): Schema<Uint8Array> {
  return scalar("hex digits", (written) => {
    const digits = written.replace(/\b0x|[\s:,]/gi, "");
    const stray = /[^\da-f]/iu.exec(digits);
    if (stray) {
      return { problem: `${quoted(stray[0])} in byte ${stray.index >> 1} is not a hex digit` };
    }
    if (digits.length % 2 === 1) {
      return { problem: `${digits.length} hex digits do not make whole bytes` };
    }
    return { value: Uint8Array.from(digits.match(/../g) ?? [], (pair) => parseInt(pair, 16)) };
  });
}
