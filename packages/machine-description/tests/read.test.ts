import { descriptorsOfSet, readCard } from "@plugbus/pnp-format";
import { isInputError } from "@plugbus/text-input";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readDescription } from "../src/index.js";

const card = "{ id: TST0001, devices: [{ id: TST0010, resources: [irq: 5] }, { id: PNPB02F }] }";
const files = { "cards/sound.yaml": card, "isapnp.conf": "(ISOLATE)\r\n" };

function read(body, options = {}) {
  const readFile = (path) => {
    if (!(path in files)) throw new Error(`${path}: no such file`);
    return Buffer.from(files[path]);
  };
  return readDescription(`version: 1\n${body}`, { file: "pc.yaml", readFile, ...options });
}

test("everything but the version is optional", () => {
  expect(read("")).toEqual({ cmdline: "", reserved: [], isa: [], isapnp: [] });
});

test("reservations become resources", () => {
  expect(
    read('reserved: { irq: [3, 4], dma: 2, io: ["0x2f8-0x2ff"], mem: c0000h-c7fffh }').reserved,
  ).toEqual([
    { kind: "io", start: 0x2f8, size: 8 },
    { kind: "mem", start: 0xc0000, size: 0x8000 },
    { kind: "irq", start: 3, size: 1 },
    { kind: "irq", start: 4, size: 1 },
    { kind: "dma", start: 2, size: 1 },
  ]);
});

test("ISA PnP's own ports, as /proc/ioports lists them, reserve nothing", () => {
  expect(read("reserved: { io: [0x213-0x213, 0xa79-0xa79] }").reserved).toEqual([]);
  expect(read("reserved: { io: [0x213] }").reserved).toHaveLength(1);
});

test("named text files are read and decoded", () => {
  expect(read("isapnpConf: isapnp.conf").isapnpConf).toEqual({
    file: "isapnp.conf",
    text: "(ISOLATE)\n",
  });
});

describe("PnP cards", () => {
  test("a file, inline YAML and hex give the same card, under distinct labels", () => {
    const hex = Buffer.from(read(`isapnp: [card: ${card}]`).isapnp[0].rom).toString("hex");
    const { isapnp } = read(`isapnp: [rom: cards/sound.yaml, card: ${card}, hex: ${hex}]`);
    expect(isapnp.map(({ label }) => label)).toEqual(["sound", "TST0001", "TST0001-2"]);
    expect(isapnp.map(({ rom }) => readCard(rom).devices.length)).toEqual([2, 2, 2]);
    expect(isapnp[0].rom).toEqual(isapnp[2].rom);
  });

  test("a pin on the card means its first device, and a device's wish outweighs the card's", () => {
    const { isapnp } = read(
      `isapnp: [{ card: ${card}, require: true, pin: { irq: 5, dma: [any, 5] }, devices: [{ id: pnpb02f, skip: true }] }]`,
    );
    expect(isapnp[0].devices).toEqual([
      {
        logical: 0,
        required: true,
        skip: false,
        pin: { io: [], mem: [], irq: [5], dma: [null, 5] },
      },
      { logical: 1, required: false, skip: true },
    ]);
  });
});

describe("jumpered cards", () => {
  const offered = ({ settings }) =>
    settings.priorities.map((_, set) =>
      descriptorsOfSet(settings, set).map((need) => need.lines ?? [need.min, need.size]),
    );

  test("a list is a choice, and what a setting leaves out stays", () => {
    const [entry] = read(
      "isa: [{ io: 0x300-0x31f, irq: 3, settings: [{ name: JP1, io: [0x320, 0x340] }, { irq: [10, 5] }] }]",
    ).isa;
    expect(offered(entry)).toEqual([
      [[0x320, 32], [3]],
      [[0x340, 32], [3]],
      [
        [0x300, 32],
        [5, 10],
      ],
    ]);
    expect(entry.settingLabels).toEqual(["JP1", "JP1", undefined]);
  });

  test("with two ranges, a setting gives choices for each", () => {
    const [entry] = read(
      "isa: [{ io: [0x220-0x22f, 0x330-0x331], settings: [io: [0x240, [0x300, 0x330]]] }]",
    ).isa;
    expect(offered(entry)).toEqual([
      [
        [0x240, 16],
        [0x300, 2],
      ],
      [
        [0x240, 16],
        [0x330, 2],
      ],
    ]);
  });

  test("a chip has options, or is none", () => {
    const { isa } = read("isa: [chip: { name: uart, connected: false }, chip: none]");
    expect(isa.map(({ chip }) => chip)).toEqual([
      { name: "uart", options: { connected: false } },
      null,
    ]);
  });
});

test.each([
  ["isapnp:\n  - rom: gone.bin", /^pc\.yaml:3:10: isapnp\[0\]\.rom: gone\.bin: no such file$/],
  ["isapnp:\n  - name: x", /:3:5: isapnp\[0\]: expected exactly one of the keys rom, card, hex/],
  ["isapnp:\n  - room: x", /isapnp\[0\]\.room: unknown key; did you mean "rom"/],
  [
    `isapnp: [{ card: ${card}, devices: [logical: 2] }]`,
    /no such logical device; it has 0 \(TST0010\), 1 \(PNPb02f\)/,
  ],
  [`isapnp: [{ card: ${card}, skip: true, require: true }]`, /skipped device cannot also/],
  ["isa: [name: a, name: a]", /isa\[1\]\.name: the name "a" is already taken/],
  ["isa: [{ irq: 3, settings: [dma: 1] }]", /settings\[0\]: the card has 0 dma entries/],
  ["reserved: { irq: [16] }", /reserved\.irq\[0\]: expected a number from 0 to 15/],
  ["reserved: { io: [220] }", /220 is ambiguous/],
  [`isa: [${"{},".repeat(129)}]`, /129 cards are more than the limit of 128/],
])("%j is refused with its place and cause", (body, message) => {
  expect(() => read(body)).toThrow(message);
});

test("the version must be there, and known", () => {
  expect(() => readDescription("name: x")).toThrow("version: missing; expected version: 1");
  expect(() => readDescription("version: 2")).toThrow(/:1:10: version: .*needs a newer plugbus/);
});

test("outside checks are reported at their line", () => {
  const checks = { driver: (name) => (name === "good" ? undefined : "no such driver") };
  expect(() => read("drivers:\n  - good\n  - bad", { checks })).toThrow(
    "pc.yaml:4:5: drivers[1]: no such driver",
  );
});

test("any shape of data gives a description or an InputError", () => {
  const key = fc.constantFrom(
    ..."isa isapnp pnpbios acpi eisa reserved nodes slots devices card rom hex id io irq pin chip name settings logical resources sets options current".split(
      " ",
    ),
  );
  const leaf = fc.constantFrom(
    0,
    5,
    "0x220",
    "0x220-0x22f",
    "PNP0501",
    "any",
    "",
    true,
    null,
    "cards/sound.yaml",
    "00ff",
  );
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 5 },
      leaf,
      fc.array(tie("tree"), { maxLength: 2 }),
      fc.dictionary(key, tie("tree"), { maxKeys: 2 }),
    ),
  }));
  const sections = fc.constantFrom("isa", "isapnp", "pnpbios", "acpi", "eisa", "reserved");
  fc.assert(
    fc.property(sections, tree, (section, value) => {
      try {
        return Array.isArray(read(`${section}: ${JSON.stringify(value)}`).isapnp);
      } catch (error) {
        return isInputError(error);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});
