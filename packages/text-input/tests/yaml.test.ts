import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as z from "zod/mini";
import {
  addressRange,
  flag,
  hexBytes,
  integer,
  isInputError,
  listOf,
  mapping,
  port,
  readYaml,
  text,
  word,
} from "../src/index.js";

const schema = mapping({
  name: z.optional(text()),
  io: z.optional(listOf(addressRange("io"))),
  base: z.optional(port()),
  hex: z.optional(hexBytes()),
  mode: z.optional(word(["edge", "level"])),
  cards: z.optional(listOf(mapping({ irq: integer(0, 15), enabled: z.optional(flag()) }))),
});
const read = (source) => readYaml(source, "pc.yaml", schema).value;

describe("numbers", () => {
  test.each(["0x220", "0X220", "220h", "0220H", "544", '"0x220"'])("%s is port 0x220", (form) => {
    expect(read(`base: ${form}`).base).toBe(0x220);
  });

  test.each([
    ["0x170-0x177", 0x170, 8],
    ["170h - 177h", 0x170, 8],
    ["368-375", 0x170, 8],
    ["0-255", 0, 256],
    ["0-0xff", 0, 256],
    ["192-223", 0xc0, 32],
    ["0x376", 0x376, 1],
  ])("%s is a range", (form, start, size) => {
    expect(read(`io: ${form}`).io).toEqual([{ start, size }]);
  });

  test("text that looks like a number stays as written", () => {
    expect(read("name: 0486\nhex: 1e000041")).toEqual({
      name: "0486",
      hex: Uint8Array.of(0x1e, 0, 0, 0x41),
    });
  });
});

test("anchors, merges and empty keys work", () => {
  const { cards, io } = read("io:\ncards:\n  - &a {irq: 5, enabled: no}\n  - {<<: *a, irq: 7}\n");
  expect(cards).toEqual([
    { irq: 5, enabled: false },
    { irq: 7, enabled: false },
  ]);
  expect(io).toBeUndefined();
  expect(read("{ io: , name: }")).toEqual({});
});

test("no-break spaces from a web page serve as spaces, but stay inside a name", () => {
  const pasted = "name: My PC\ncards:\n  - irq: 5\n    enabled: no".replaceAll(" ", "\u00a0");
  expect(read(pasted)).toEqual({ name: "My\u00a0PC", cards: [{ irq: 5, enabled: false }] });
});

test("JSON indented with tabs is read", () => {
  expect(read('{\n\t"cards": [\n\t\t{"irq":5}\n\t]\n}').cards).toEqual([{ irq: 5 }]);
});

test.each([
  ["io: 220", /^pc\.yaml:1:5: io: 220 is ambiguous.* write 0x220/],
  ["io: [300-307]", /io\[0\]: 300-307 is ambiguous/],
  ["io: 2f8-2ff", /write 0x2f8/],
  ["io: 400-40Fh", /mixes hexadecimal and decimal/],
  ["io: 0x30f-0x300", /ends before it starts/],
  ["io: 0xfff8-0x10000", /past the last address/],
  ["base: 0220", /starts with 0/],
  ["nmae: x", /^pc\.yaml:1:1: nmae: unknown key; did you mean "name"\?$/],
  [
    "cards:\n  - irq: 5\n  - irq: 16",
    /^pc\.yaml:3:10: cards\[1\]\.irq: expected a number from 0 to 15/,
  ],
  ["cards:\n  - enabled: true", /:2:5: cards\[0\]\.irq: missing; expected a number from 0 to 15/],
  ["cards: 7", /cards: expected a list or keys and values, found "7"/],
  ["cards:\n\t- irq: 5", /^pc\.yaml:2:1: .*tabs.*use spaces/],
  ["cards: [{irq:5}]", /space after the colon/],
  ["name: a\nname: b", /:2:1: the key "name" appears twice \(first on line 1\)/],
  ["name: [a]", /name: expected text, found a list/],
  ["mode: levle", /did you mean "level"/],
  ["hex: 12g4", /"g" in byte 1/],
  ["name: a\n---\nname: b", /second YAML document/],
  ["a: &a [*a]", /no finished anchor &a/],
  ['"\\e[2J": 1', /\\x1b\[2J: unknown key/],
  ["\n```yaml\nname: a\n```", /^pc\.yaml:2: ``` is Markdown/],
  ["name a\nbase: 1", /:1:1: .*is the colon missing/],
  ["name: a\nbase", /:2:1: .*is the colon missing/],
  ["{ io: 0x220, 0x330 }", /:1:14: "0x330" stands alone.*brackets/],
  ["io: 0x220, 0x330", /put a list in brackets/],
  ["io: [“0x220-0x22f”]", /remove the curly quotes/],
  ['{ // mine\n"name": "a" }', /comments start with #/],
  ["cards:\n  - irq: 5\n   enabled: no", /:3:1: .*check its indentation/],
  ["a\0b", /binary file/],
])("%j is refused with its place and cause", (source, message) => {
  expect(() => read(source)).toThrow(message);
});

describe("limits", () => {
  const levels = Array.from(
    { length: 9 },
    (_, n) => `k${n + 1}: &k${n + 1} [${`*k${n},`.repeat(9)}]`,
  );
  test.each([
    ["depth", "[".repeat(100_000), /nested deeper than the limit of 32/],
    ["expansion", ["k0: &k0 x", ...levels].join("\n"), /what aliases stand for/],
    ["aliases", `a: &a x\nb: [${"*a,".repeat(1001)}]`, /more than the limit of 1000 aliases/],
    ["size", "#".repeat(1_048_577), /larger than the limit/],
  ])("%s", (_, source, message) => {
    expect(() => read(source)).toThrow(message);
  });
});

test("random YAML gives a value or an InputError", () => {
  const piece = fc.constantFrom(
    ..."[]{}:,-?&*!|>#'\"\n\t %@",
    "  ",
    ": ",
    "- ",
    "\n  ",
    "name",
    "io",
    "cards",
    "irq",
    "<<",
    "&a ",
    "*a",
    "0x2",
    "---",
    "!!set ",
    "!!binary ",
    "!!omap ",
    "!!pairs ",
    "!!timestamp ",
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 14, size: "max" }), (pieces) => {
      try {
        return typeof read(pieces.join("")) === "object";
      } catch (error) {
        return isInputError(error);
      }
    }),
    { seed: 1, numRuns: 2000 },
  );
});
