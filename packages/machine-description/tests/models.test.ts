import { descriptorsOfSet, formatResource, readCard } from "@plugbus/pnp-format";
import { isInputError } from "@plugbus/text-input";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readDescription, readModels } from "../src/index.js";

const read = (body, options = {}) =>
  readDescription(`version: 1\n${body}`, { file: "pc.yaml", ...options });
const held = ({ resources }) => resources.map(formatResource).join(", ");
const card = (keys, rest = "") => read(`isa: [{ ${keys} }]\n${rest}`).isa[0];
const labels = (body) => read(body).isa.map(({ label }) => label);

describe("a card with a model", () => {
  test.each([
    [
      "model: sb16",
      "io 0x220-0x233, io 0x330-0x331, io 0x388-0x38b, io 0x200-0x207, irq 5, dma 1, dma 5",
    ],
    ["model: ne2000, base: 0x320, irq: 5", "io 0x320-0x33f, irq 5"],
    ["model: ne2000, io: 320h, irq: 9", "io 0x320-0x33f, irq 2"],
    [
      "model: ne2000, base: 0x320, jumpers: { boot-rom: on }",
      "io 0x320-0x33f, mem 0xcc000-0xcdfff, irq 3",
    ],
    ["model: com, base: 0x2e8", "io 0x2e8-0x2ef, irq 3"],
    ["model: lpt, base: 0x3bc, irq: off", "io 0x3bc-0x3bf"],
    [
      "model: sb16, io: [0x240, 0x388, 0x300], dma: [3, 3], jumpers: { game: off }",
      "io 0x240-0x253, io 0x300-0x301, io 0x388-0x38b, irq 5, dma 3",
    ],
    [
      "model: gus, io: [0x240, 0x340], irq: [7, 7], dma: [7, 6]",
      "io 0x240-0x24f, io 0x340-0x34f, io 0x746-0x746, io 0x201-0x201, irq 7, dma 7, dma 6",
    ],
    ["model: xt-ide, mem: D000h", "io 0x300-0x30f, mem 0xd0000-0xd1fff"],
    ["model: xt-ide, jumpers: { bios: D000h }", "io 0x300-0x30f, mem 0xd0000-0xd1fff"],
  ])("%s", (keys, resources) => expect(held(card(keys))).toBe(resources));

  test("a value that nobody knows is assumed clear of the other cards, and marked", () => {
    const [gus] = read("isa: [{ model: gus }, { model: aha1542 }]\nreserved: { dma: [3] }").isa;
    expect(held(gus)).toMatch(/irq 12, dma 6$/);
    expect(gus.jumpers.filter(({ assumed }) => assumed).map(({ name }) => name)).toEqual([
      "irq",
      "dma",
    ]);
  });

  test("options for its own chip are added to the model's", () => {
    expect(card("model: floppy, chip: { name: floppy, image: a.img }").chip.options).toEqual({
      image: "a.img",
    });
    expect(card("model: com, chip: modem").chip.name).toBe("modem");
    expect(card("model: com, chip: none").chip).toBeNull();
  });

  test("two Plug and Play cards of one model differ in serial number and label", () => {
    const cards = read("isapnp: [{ model: awe64 }, { model: awe64, slot: 8-bit }]").isapnp;
    expect(cards.map(({ label, slot, rom }) => [label, slot, readCard(rom).serial])).toEqual([
      ["awe64", undefined, 1],
      ["awe64-2", 8, 2],
    ]);
  });

  test.each([
    [
      "isa: [{ model: sb61 }]",
      /2:16: isa\[0\].model: there is no model "sb61"; the nearest are .*sb16/,
    ],
    ["isa: [{ model: awe64 }]", "list it under isapnp"],
    ["isapnp: [{ model: sb16 }]", "list it under isa, or write sb16-pnp"],
    ["isa: [{ model: ne2000, irq: 10 }]", "the IRQ of ne2000 cannot be 10; it can be 2, 3, 4, 5"],
    [
      "isa: [{ model: sb16, base: 0x230 }]",
      "cannot be 0x230; it can be 0x220, 0x240, 0x260, 0x280",
    ],
    ["isa: [{ model: sb16, irq: off }]", "the IRQ of sb16 cannot be off"],
    ["isa: [{ model: sb16, irq: 5, jumpers: { irq: 7 } }]", "the IRQ is given twice"],
    ["isa: [{ model: sb16, jumpers: { mdi: off } }]", 'did you mean "midi"?'],
    ["isa: [{ model: adlib, irq: 5 }]", "adlib has no irq to set"],
    ["isa: [{ model: ne2000, mem: 0xcc000 }]", "follows its base"],
    ["isa: [{ model: sb16, settings: [irq: 5] }]", "has the model's settings"],
    ["isa: [{ jumpers: { irq: 5 } }]", "jumpers needs a model"],
    ["board: xt\nisa: [{ model: aha1542 }]", "does not work in an 8-bit slot"],
    ["board: xt\nisa: [{ model: ne1000, slot: 16-bit }]", "an XT has only 8-bit slots"],
  ])("%j is refused", (body, message) => expect(() => read(body)).toThrow(message));

  test("a 16-bit card in a short slot earns a warning unless it is known to work there", () => {
    const { warnings } = read("board: xt\nisa: [{ model: 3c509 }, { model: sb16 }]");
    expect(warnings).toEqual([
      expect.stringMatching(/^pc.yaml:3:\d+: isa\[1\]: sb16 .* not known/),
    ]);
  });
});

describe("a board", () => {
  const usual = ["COM1", "COM2", "LPT1", "floppy", "first IDE", "VGA"];

  test("adds its usual devices after the cards", () => {
    expect(labels("board: xt")).toEqual([]);
    expect(labels("board: at")).toEqual([]);
    expect(labels("board: 486\nisa: [{ model: floppy }]")).toEqual(["floppy-2", ...usual]);
    expect(labels("board: Pentium")).toEqual([...usual, "second IDE", "PS/2 mouse", "PCI"]);
  });

  test("has devices that can be moved, and switched off or on", () => {
    const { isa } = read("board: 486\nonboard: { com2: off, LPT1: { base: 0x278 }, IDE2: on }");
    const device = (name) => isa.find(({ label }) => label === name);
    expect(device("COM2").skip).toBe(true);
    expect(held(device("LPT1"))).toBe("io 0x278-0x27f, irq 5");
    expect(held(device("second IDE"))).toBe("io 0x170-0x177, io 0x376-0x376, irq 15");
  });

  test.each([
    ["isa: [{ name: com1, io: 0x3f8-0x3ff, irq: 4 }]", "COM1"],
    ["isa: [{ name: fast, model: s3-vga }]", "VGA"],
    ["pnpbios: { nodes: [{ id: PNP0501, current: { io: 0x2f8-0x2ff, irq: 3 } }] }", "COM2"],
    ["acpi: { devices: [{ id: PNP0400, current: { io: 0x378-0x37f, irq: 7 } }] }", "LPT1"],
  ])("with %s leaves out its own %s", (body, name) => {
    const own = read(`board: 486\n${body}`).isa.filter(({ origin }) => origin === "onboard");
    expect(own.map(({ label }) => label)).toEqual(usual.filter((other) => other !== name));
  });

  test("a PCI card takes a shareable line that no other card holds", () => {
    const [, pci] = read("board: pentium\nisa: [{ model: aha1542 }]\npci: [{ name: net }]").isa;
    expect([pci.label, pci.shareIrq, held(pci)]).toEqual(["net", true, "irq 10"]);
  });

  test.each([
    ["board: 386", '"386" is not known'],
    ["board: 486\nonboard: { COM3: off }", 'the board 486 has no "COM3"'],
    ["onboard: { COM1: off }", "the boards 486 and pentium have devices"],
    ["board: 486\nonboard: { IDE: off, IDE1: on }", "first IDE is listed twice"],
    ["board: xt\neisa: { mainboard: PLB0501 }", "an XT has no EISA slots"],
    ["board: xt\npci: [{ name: net }]", "an XT has no PCI slots"],
  ])("%j is refused", (body, message) => expect(() => read(body)).toThrow(message));
});

describe("models of one's own", () => {
  const model = (jumpers) => `{ name: relay, width: 8, jumpers: { ${jumpers} } }`;
  const relay = model(
    "base: { io: { min: 0x100, max: 0x3f0, step: 0x10 }, size: 4, factory: 0x300 }",
  );

  test("come from a file, and their address switches make one dependent set", () => {
    const readFile = () => new TextEncoder().encode(`version: 1\nmodels: [${relay}]`);
    const [entry] = read("models: mine.yaml\nisa: [{ model: relay }]", { readFile }).isa;
    expect(held(entry)).toBe("io 0x300-0x303");
    expect(entry.settings.entries).toMatchObject([
      { descriptor: { min: 0x100, max: 0x3f0, align: 0x10 } },
    ]);
  });

  test("may stand in the description", () => {
    expect(held(card("model: relay, base: 0x1a0", `models: [${relay}]`))).toBe("io 0x1a0-0x1a3");
  });

  test.each([
    ["base: { io: [0x300] }", "the jumper base needs a size"],
    ["base: { io: [0x300], irq: [5], size: 4 }", "exactly one of io, mem, irq, dma"],
    ["irq: { irq: [5], factory: 7 }", "not among its choices"],
    ["irq: { irq: [5, 10] }", "offers irq 10, which a card of width 8 cannot reach"],
    ["base: { io: [0xfffe], size: 4 }", "goes past the last address"],
    ["base: { io: { min: 0x100, max: 0x3f8, step: 0x10 }, size: 4 }", "do not reach 0x3f8"],
    [
      "rom: { mem: { min: 0x10000, max: 0xffffffff, step: 1 }, size: 1 }",
      "needs 1 to 1024 choices",
    ],
    [
      [..."abcdefghi"].map((name) => `${name}: { irq: [5], optional: true }`).join(),
      "limit of 256",
    ],
  ])("%s is refused with its file and line", (jumpers, message) => {
    const reading = () =>
      readModels(`version: 1\nmodels:\n  - ${model(jumpers)}`, { file: "mine.yaml" });
    expect(reading).toThrow(message);
    expect(reading).toThrow(/^mine.yaml:3:/);
  });
});

describe("a pin", () => {
  const pins = (keys) =>
    read(`isapnp: [{ ${keys} }]`).isapnp[0].devices.map(({ logical, pin }) => [logical, pin]);

  test("of true keeps the jumpers where they are", () => {
    expect(card("model: ne2000, irq: 5, pin: true").pin).toMatchObject({ io: [0x300], irq: [5] });
  });

  test("may be a BLASTER string, whose fields go where the card has them", () => {
    expect(card("model: sb16, pin: SET BLASTER=A240 I7 D3 H6 P300 T6").pin).toMatchObject({
      io: [0x240, 0x300],
      irq: [7],
      dma: [3, 6],
    });
    expect(card("model: pas16, pin: A240 I7").pin).toMatchObject({
      io: [null, null, 0x240],
      irq: [null, 7],
    });
    expect(pins("model: opl3-sa2, pin: a220 i7 d1")).toMatchObject([
      [0, { io: [0x220], dma: [null, 1] }],
    ]);
    expect(pins("model: es1868, pin: A240")).toMatchObject([[1, { io: [0x240] }]]);
    expect(pins("model: cs4236, pin: A220 P300")).toMatchObject([
      [0, { io: [null, null, 0x220] }],
      [3, { io: [0x300] }],
    ]);
  });

  test("with H equal to D takes no 16-bit channel", () => {
    expect(held(card("model: sb16, pin: D1 H1"))).toMatch(/irq 5, dma 1$/);
    expect(pins("model: awe64, pin: D1 H1")).toMatchObject([[0, { set: 4, dma: [1] }]]);
  });

  test("of one DMA channel on a sound card means the channel that games use", () => {
    const { isapnp, warnings } = read("isapnp: [{ model: opl3-sa2, pin: { dma: 1 } }]");
    expect(isapnp[0].devices[0].pin.dma).toEqual([null, 1]);
    expect(warnings).toEqual([expect.stringContaining("write [VALUE, any]")]);
    expect(pins("model: opl3-sa2, pin: { dma: [1, any] }")).toMatchObject([
      [0, { dma: [1, null] }],
    ]);
  });

  test.each([
    ["isa: [{ model: gus, pin: A220 }]", "only a Sound Blaster or a compatible card"],
    ["isapnp: [{ model: 3c509b, pin: I5 }]", "only a Sound Blaster or a compatible card"],
    ["isa: [{ model: sb2, pin: A220 H5 }]", "no 16-bit DMA channel; leave out H"],
    ["isa: [{ model: sb2, pin: A220 X5 }]", 'found "X5"'],
    ["isa: [{ model: sb2, pin: I5 I7 }]", "gives I twice"],
  ])("%j is refused", (body, message) => expect(() => read(body)).toThrow(message));
});

describe("numbers as manuals write them", () => {
  test("a lone address takes its length from the chip", () => {
    const checks = { chipWindows: () => [32] };
    const { isa, warnings } = read("isa: [{ chip: ne2000, io: 0x320 }]", { checks });
    expect([held(isa[0]), warnings]).toEqual(["io 0x320-0x33f", undefined]);
  });

  test("a lone address with no chip earns a warning, and a range of one port does not", () => {
    expect(read("isa: [{ io: [0x201-0x201, 0x320] }]").warnings).toEqual([
      "pc.yaml:2:27: isa[0].io[1]: io 0x320 has no length and is taken as one port; write the whole range, or 0x320-0x320 if that is all",
    ]);
  });

  test.each(["isa: [{ mem: C800h-CBFFh }]", "reserved: { mem: C800h-CBFFh }"])(
    "%s is in segments",
    (body) => {
      const { isa, reserved, warnings } = read(body);
      expect(held(isa[0] ?? { resources: reserved })).toBe("mem 0xc8000-0xcbfff");
      expect(warnings).toEqual([
        "pc.yaml: mem 0xc800-0xcbff is read as a range of segments: 0xc8000-0xcbfff",
      ]);
    },
  );

  test("settings and pins take segments too", () => {
    const { settings, pin } = card("mem: C800h-CBFFh, settings: [mem: D000h], pin: { mem: D000h }");
    expect(descriptorsOfSet(settings, 0)).toMatchObject([{ min: 0xd0000, size: 0x4000 }]);
    expect(pin.mem).toEqual([0xd0000]);
  });

  test.each(["align", "step"])("address switches are min, max and %s", (key) => {
    const { settings } = card(
      `io: 0x100-0x13f, settings: [io: { min: 0x100, max: 0x3c0, ${key}: 0x40 }]`,
    );
    expect(descriptorsOfSet(settings, 0)).toMatchObject([
      { min: 0x100, max: 0x3c0, align: 0x40, size: 64 },
    ]);
  });
});

test("an EISA card has DMA, memory, a shared line and choices", () => {
  const slot = "slot: 1, id: TST0001, irq: 11, shareIrq: true, dma: 5, mem: 0xd8000-0xdbfff";
  const [entry] = read(`eisa: { slots: [{ ${slot}, settings: [irq: [10, 11]] }] }`).eisa.slots;
  expect([entry.irq, entry.shareIrq, held(entry)]).toEqual([
    11,
    true,
    "mem 0xd8000-0xdbfff, dma 5",
  ]);
  expect(descriptorsOfSet(entry.settings, 0)).toMatchObject([
    { min: 0xd8000 },
    { lines: [10, 11] },
    { channels: [5] },
  ]);
});

test("any mix of these keys gives a description or an InputError", () => {
  const value = fc.constantFrom(
    0,
    2,
    5,
    9,
    16,
    "0x220",
    "0x330",
    "0x300-0x31f",
    "C800h",
    "off",
    "on",
    true,
    "A220 I5 D1 H1 P330",
    "8-bit",
    "constructor",
  );
  const values = fc.oneof(value, fc.array(value, { maxLength: 3 }));
  const names = fc.constantFrom(
    "base",
    "io",
    "mem",
    "irq",
    "dma",
    "midi",
    "game",
    "size",
    "toString",
  );
  const keys = (...own) =>
    fc.dictionary(
      fc.constantFrom(...own),
      fc.oneof(values, fc.dictionary(names, values, { maxKeys: 2 })),
      { maxKeys: 2 },
    );
  const placed = keys("base", "io", "mem", "irq", "dma", "jumpers", "pin", "slot");
  const withModel = (...models) =>
    fc.tuple(fc.constantFrom(...models), placed).map(([model, rest]) => [{ model, ...rest }]);
  const section = fc.oneof(
    fc.record({ isa: withModel("sb16", "gus", "pas16", "ne2000", "tmc850", "adlib", undefined) }),
    fc.record({ isapnp: withModel("awe64", "cs4236", "vibra16x") }),
    fc.record({ onboard: fc.dictionary(fc.constantFrom("COM1", "VGA", "USB", "valueOf"), placed) }),
    fc.record({
      models: fc.record({
        name: fc.constant("own"),
        jumpers: fc.dictionary(names, keys("io", "irq", "size", "factory", "optional")),
      }),
      isa: withModel("own"),
    }),
  );
  fc.assert(
    fc.property(fc.constantFrom("xt", "pentium"), section, (board, body) => {
      try {
        return Array.isArray(readDescription(JSON.stringify({ version: 1, board, ...body })).isa);
      } catch (error) {
        if (isInputError(error)) return true;
        throw error;
      }
    }),
    { seed: 1, numRuns: 150 },
  );
});
