import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseConf } from "../src/conf/parse.js";
import { doubtAboutPort } from "../src/text/numbers.js";

const FILE = `(READPORT 0x273) (ISOLATE CLEAR) # a comment
(CONFLICT (IO FATAL)(IRQ WARNING))
(CONFIGURE TST0001/#2 (LD 1
  (INT 0 (IRQ 5 (MODE -L))) (MEM 0 (BASE 0xc8000) (MODE wu))
  (NAME "a # b") (ACT Y)
))
`;

/** The statements without their places and spellings. */
const meaning = (text) =>
  JSON.stringify(parseConf(text).statements, (key, value) =>
    ["line", "column", "keyword", "argument"].includes(key) ? undefined : value,
  ).toUpperCase();

describe("the isapnp.conf parser", () => {
  it("reads statements, devices and settings", () => {
    const trigger = { type: "irq-mode", value: 1, line: 4, column: 18 };
    expect(parseConf(FILE).statements).toMatchObject([
      { type: "read-port", value: 0x273 },
      { type: "isolate", clear: true },
      { type: "conflict", kind: "io", fatal: true },
      { type: "conflict", kind: "irq", fatal: false },
      {
        card: { id: "TST0001", nth: 2 },
        devices: [
          {
            logical: 1,
            items: [
              { kind: "irq", settings: [{ type: "irq", value: 5 }, trigger] },
              { kind: "mem", settings: [{ value: 0xc8000 }, { type: "mem-mode", value: 3 }] },
              { type: "name", text: "a # b" },
              { type: "activate", on: true },
            ],
          },
        ],
      },
    ]);
  });

  it.each([
    ["CRLF", FILE.replaceAll("\n", "\r\n")],
    ["a byte-order mark and a Ctrl-Z", `\ufeff${FILE}\x1a`],
    ["lower case", FILE.toLowerCase()],
    ["no blank after a keyword", FILE.replace(/([A-Z]) (?=[^(])/g, "$1")],
    ["no-break spaces from a web page", FILE.replaceAll(" (", "\u00a0(")],
    ["empty parentheses", FILE.replace("(ACT", "() (ACT")],
    ["a last comment with no line end", `${FILE}# end`],
  ])("reads the same with %s", (_, text) => {
    expect(meaning(text)).toBe(meaning(FILE));
  });

  it.each([
    ["(ISOLATE))", 1, 10, 'no "(" for it to close'],
    ["(ISOLATE CLEAN)", 1, 10, "expected PRESERVE or CLEAR"],
    ["(READPORT 2f3)", 1, 11, "write 0x2f3"],
    ["(CONFIGURE TST0001 (LD 0))", 1, 12, "a card such as"],
    ["(CSN 1\n (LD 0 (IO 0 (BSAE 1))))", 2, 15, 'expected BASE, SIZE, CHECK or PEEK, found "BSAE"'],
    ['(CSN 1 (LD 0 (NAME "x)))\n', 1, 20, "never closed"],
    ["(CSN 1 (LD 0 (ACT Y))\n(WAITFORKEY)", 2, 2, "the statement on line 1 is unclosed"],
    ["(CSN 1\n(LD 0\n", 2, 1, 'ends with 2 ")" missing'],
    ["(".repeat(100_000), 1, 2, "expected CONFIGURE"],
    ["(ISOLATE)\n".repeat(300), 257, 2, "limit of 256"],
  ])("places error %#", (text, line, column, message) => {
    const { error, statements } = parseConf(text);
    expect(error.remark).toEqual({ line, column, message: expect.stringContaining(message) });
    expect(statements).toEqual([]);
  });

  it("warns of an 8 or 9 in an octal number", () => {
    expect(parseConf("(VERBOSITY 09)").warnings[0].message).toContain("read as 0; write 9");
  });

  it("gives any edited file either statements or an error inside it", () => {
    const piece = fc.oneof(
      fc.string({ unit: "binary", maxLength: 3 }),
      fc.constantFrom(...FILE.split(/\b/)),
    );
    const edit = fc.tuple(fc.nat(FILE.length), fc.nat(8), piece);
    const property = fc.property(fc.array(edit), (edits) => {
      const text = edits.reduce(
        (old, [at, cut, put]) => old.slice(0, at) + put + old.slice(at + cut),
        FILE,
      );
      const { line, column } = parseConf(text).error?.remark ?? { line: 1, column: 1 };
      expect(text.split(/\r\n?|\n/)[line - 1].length).toBeGreaterThanOrEqual(column - 1);
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});

describe("a port without a prefix", () => {
  it.each(["220", "0220", "0388", "330", "388", "201", "620", "534"])(
    "is doubted as %s",
    (text) => {
      expect(doubtAboutPort(text)).toContain(`0x${text.slice(-3)}`);
    },
  );

  it.each(["544", "816", "904", "513", "627", "1568", "01040", "0"])(
    "is believed as %s",
    (text) => {
      expect(doubtAboutPort(text)).toBeUndefined();
    },
  );
});
