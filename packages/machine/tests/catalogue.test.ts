import { describe, expect, test } from "vitest";
import { applyChanges, formatPlan, planMachine } from "../src/index.js";
import { describePc } from "./small-pc.js";

const plan = (body) => planMachine(describePc(body));
const dos = (body) => plan(body).dos.map(({ text }) => text);
const compatible = (id) =>
  `isapnp: [card: { id: ABC0001, devices: [{ id: ${id}, resources: [io: 0x220-0x22f, irq: 5, dma: 1] }] }]`;

describe("DOS lines", () => {
  test.each([
    ["isa: [model: sb15]", "A220 I7 D1 T1"],
    ["isa: [{ model: sb2, irq: 9 }]", "A220 I2 D1 T3"],
    ["isa: [model: sbpro1]", "A220 I7 D1 T2"],
    ["isa: [model: sbpro2]", "A220 I5 D1 T4"],
    ["isa: [model: sb16]", "A220 I5 D1 H5 P330 T6"],
    ["isa: [{ model: sb16, jumpers: { dma16: off, midi: off } }]", "A220 I5 D1 H1 T6"],
    ["isa: [{ model: awe32, base: 0x240 }]", "A240 I5 D1 H5 P330 E640 T6"],
    ["isa: [{ model: sb16, pin: A260 I7 D3 H6 P300 }]", "A260 I7 D3 H6 P300 T6"],
    ["isa: [{ chip: sb16, io: 0x220-0x22f, irq: 5, dma: 1 }]", "A220 I5 D1 H1 T6"],
    ["isa: [{ chip: sb, io: 0x220-0x22f, irq: 5, dma: 1 }]", "A220 I5 D1 T3"],
    ["isapnp: [model: vibra16x]", "A220 I5 D1 H1 P330 T6"],
    ["isapnp: [model: awe64]\nreserved: { dma: [5, 6, 7] }", "A220 I5 D1 H1 P330 E620 T6"],
    ["isapnp: [{ model: cs4236, pin: A240 I7 D3 P330 }]", "A240 I7 D3 P330 T4"],
    [
      "isapnp: [{ model: opl3-sa2, pin: { io: 0x220, irq: 7, dma: 1 } }]\nreserved: { dma: [2, 3] }",
      "A220 I7 D1 P330 T4",
    ],
    [compatible("PNPb000"), "A220 I5 D1 T1"],
    [compatible("PNPb001"), "A220 I5 D1 T3"],
    [compatible("PNPb003"), "A220 I5 D1 H1 T6"],
  ])("%s is BLASTER=%s", (body, line) => expect(dos(body)).toEqual([`SET BLASTER=${line}`]));

  test.each([
    "isa: [{ name: tape, io: 0x280-0x28f, irq: 5, dma: 3 }]",
    "isa: [{ chip: none, io: [0x240-0x24f, 0x340-0x347], irq: 5, dma: 3 }]",
    "isa: [{ model: pas16, jumpers: { sb: off } }]",
    compatible("ABC0001"),
  ])("%s gets none", (body) => expect(dos(body)).toEqual([]));

  test("an UltraSound works beside a Sound Blaster, with a line of its own", () => {
    const gus = "{ model: gus, base: 0x240, irq: 7, dma: 7, jumpers: { game: off } }";
    const { dos, contested } = plan(`isa: [model: sb16, ${gus}]`);
    expect(contested).toEqual([]);
    expect(dos.map(({ text }) => text)).toContain("SET ULTRASND=240,7,7,7,7");
  });

  test("each packet driver has its own vector, and EMM386 keeps off the cards' memory", () => {
    const cards =
      "model: wd8003, { model: ne2000, irq: 5 }, { model: xt-ide, base: 0x340, mem: 0xc8000 }";
    expect(dos(`isa: [${cards}, { mem: 0xca000-0xca7ff }, model: vga]`)).toEqual([
      "SMC_WD 0x60 3 0x280 0xD000",
      "NE2000 0x61 5 0x300",
      "DEVICE=EMM386.EXE X=C800-CAFF X=D000-D1FF",
    ]);
    expect(dos("board: xt\nisa: [model: xt-ide]")).toEqual([]);
  });
});

test("a board and five one-line cards are made to work together", () => {
  const cards = ["sb16", "gus", "mpu401", "ne2000-clone", "aha1542"];
  const description = describePc(`board: 486\nisa: [${cards.map((model) => `model: ${model}`)}]`);
  const { complete, checklist } = planMachine(description);
  expect(complete).toBe(true);
  const fixed = applyChanges(
    description,
    checklist.flatMap(({ changes }) => changes),
  );
  expect(planMachine(fixed, { moves: false })).toMatchObject({ complete: true, contested: [] });
});

test("PCI cards share a line, and the BIOS is told to keep off the jumpered cards", () => {
  const sound = "isa: [{ model: sbpro2, irq: 10, pin: true }]\nreserved: { irq: [5, 9] }";
  const result = plan(
    `board: pentium\n${sound}\npci: [{ name: video, irq: 10 }, { name: network }]`,
  );
  expect(result.complete).toBe(true);
  expect(result.biosSetup).toEqual([
    'Reserve IRQ 10 and DMA 1 for jumpered cards (often called "Legacy ISA")',
    "Leave IRQ 11 to PCI",
  ]);
});

test("a plan says which of its cards have unverified facts", () => {
  expect(formatPlan(plan("board: 486\nisa: [model: scc1]"))).toContain(
    "facts about scc1 are unverified",
  );
});

test("a lone base address covers all the ports of its chip", () => {
  const { conflicts } = plan("isa: [{ chip: ne2000, io: 0x320 }, { chip: mpu401, io: 0x330 }]");
  expect(conflicts.map(({ text }) => text)).toEqual([expect.stringContaining("0x330")]);
});

test("a plan asks for the values that it had to assume", () => {
  expect(plan("isa: [model: ne2000-clone, model: gus]").assumptions).toEqual([
    "Make sure that ne2000-clone is set to IRQ 11",
  ]);
});

describe("advice that an owner can follow", () => {
  const steps = (body) =>
    plan(body).checklist.flatMap(({ steps }) => steps.map(({ text }) => text));

  test.each([
    ["model: sbpro2, model: gus", "base address from 0x220 to 0x240"],
    ["{ model: ne2000, pin: true }, model: xt-ide", "base address from 0x300 to 0x240"],
  ])("with %s, the card that moves keeps off the joystick and the read port", (cards, step) =>
    expect(steps(`isa: [${cards}]`)).toContain(step),
  );

  test("an UltraSound gives 0x220 to a Plug and Play Sound Blaster, unless it is pinned", () => {
    expect(steps("isa: [model: gus]\nisapnp: [model: awe64]")).toEqual([
      "base address from 0x220 to 0x240",
    ]);
    expect(dos("isa: [{ model: gus, pin: true }]\nisapnp: [model: awe64]")[1]).toMatch(/=A240/);
  });

  test.each([
    "model: ne1000, { model: com, base: 0x2f8 }",
    "{ model: com, base: 0x2f8 }, model: ne1000",
  ])("with %s, the serial port keeps IRQ 3", (cards) => {
    const { checklist } = plan(`board: xt\nisa: [model: com, ${cards}]`);
    expect(checklist.map(({ label }) => label)).toEqual(["ne1000"]);
  });

  test.each(["sb16-pnp", "sb32", "awe32-pnp", "es1868"])(
    "the IDE port of %s is not taken for FM or MIDI",
    (model) => expect(plan(`isapnp: [model: ${model}]`).notes).toEqual([]),
  );

  test("a second Sound Blaster goes where programs can be told to look", () => {
    expect(dos("isa: [model: sb16]\nisapnp: [model: cs4232]")[1]).toMatch(/=A240 .* P300 /);
  });

  test("the hint for a function that can never work is enough to complete the plan", () => {
    const text = formatPlan(plan("board: xt\nisapnp: [model: es1868]"));
    const [, key] = /add "(.*)" to its card/.exec(text);
    expect(plan(`board: xt\nisapnp: [{ model: es1868, ${key} }]`).complete).toBe(true);
  });

  test("of a card's two IRQs, the Sound Blaster's keeps IRQ 5", () => {
    expect(dos("board: 486\nisa: [model: pas16]")).toEqual(["SET BLASTER=A220 I5 D1 T3"]);
  });

  test("a card that loses its only IRQ is noted", () => {
    const body = "board: 486\nreserved: { irq: [5, 9] }\nisa: [{ name: modem, model: com }]";
    expect(plan(body).notes).toContainEqual(expect.stringMatching(/^modem is left without an IRQ/));
  });

  test("two BLASTER lines come with a note that only one counts", () => {
    expect(plan("isapnp: [model: awe64, model: es1868]").notes.at(-1)).toMatch(/one BLASTER/);
    expect(plan("isapnp: [model: awe64]").notes).toEqual([]);
  });

  test("a card that its slot cannot serve is told why it has to move", () => {
    const body = "reserved: { irq: [3, 4, 5, 7, 9] }\nisa: [{ model: 3c509, slot: 8-bit }]";
    expect(plan(body).devices[0].reason).toMatch(
      /^3c509 is set to IRQ 10, which an 8-bit slot lacks, and cannot move/,
    );
  });

  test("cards that cannot move are listed with all their conflicts first, and no optimum is claimed", () => {
    const text = formatPlan(plan("isa: [model: sb2, model: sb15, model: adlib]"));
    expect(text.indexOf("both use DMA 1")).toBeLessThan(text.indexOf("cannot move"));
    expect(text).not.toMatch(/No plan does better|8-bit slot/);
  });
});
