import { readDescription } from "@plugbus/machine-description";
import { corpusBytes, hasCorpus } from "@plugbus/test-corpus";
import { describe, expect, test } from "vitest";
import { applyChanges, descriptionChecks, formatPlan, planMachine } from "../src/index.js";

const machine = (body) =>
  readDescription(`version: 1\n${body}`, {
    readFile: (name) => corpusBytes("roms", name),
    checks: descriptionChecks(),
  });
const plan = (body) => planMachine(machine(body));
const starts = ({ resources }) => resources.map(({ start }) => start);
const tries = (body) => [
  ...new Set(plan(body).devices.flatMap(({ suggestions }) => suggestions.map(({ text }) => text))),
];
const moves = (body) => tries(body).filter((text) => text.startsWith("move"));

describe.skipIf(!hasCorpus)("what DOS programs assume", () => {
  test("when only the IRQ has to change, it becomes 7 and the rest stays", () => {
    const { devices, notes } = plan("reserved: { irq: 5 }\nisapnp: [rom: creative-ct4180.bin]");
    expect([starts(devices[0]), notes]).toEqual([[7, 1, 5, 0x220, 0x330, 0x388], []]);
  });

  test("a network card that is found first leaves the sound card its defaults", () => {
    const { devices } = plan("isapnp: [rom: realtek-rtl8019as.bin, rom: ess-es1868.bin]");
    expect(devices.flatMap(({ blaster }) => blaster ?? [])).toEqual([
      "SET BLASTER=A220 I5 D1 P330 T4",
    ]);
  });

  test("FM that has to leave 0x388 goes to a multiple of 4, and the plan says so", () => {
    const { devices, notes } = plan(
      "isa: [io: 0x388-0x389]\nisapnp: [{ name: awe, rom: creative-ct4520.bin }]",
    );
    expect(starts(devices[1]).at(-1)).toBe(0x38c);
    expect(notes).toEqual([expect.stringMatching(/^awe Audio .* 0x388 for FM/)]);
  });
});

describe("a crowded 486", () => {
  const body =
    "board: 486\nisa: [model: gus, model: sb16, model: mpu401, { model: ne2000, base: 0x300, irq: 3 }, model: aha1542]";
  const result = plan(body);
  const named = (name) => result.devices.find(({ label }) => label === name);

  test("keeps what games assume, but for the one line that the NE2000 can still use", () => {
    expect(result.complete).toBe(true);
    expect(named("sb16").blaster).toMatch(/A220 I10 D1/);
    expect(starts(named("mpu401"))).toEqual([0x330, 9]);
    expect(result.notes).toContainEqual(
      expect.stringMatching(/^sb16 .* IRQ 5 or 7 and 0x330 for MIDI/),
    );
  });

  test("switches off only the second game port, which cannot move", () => {
    const off = result.checklist.flatMap(({ label, steps }) =>
      steps.filter(({ to }) => !to).map(({ text }) => `${label} ${text}`),
    );
    expect(off).toEqual(["gus game port from 0x201 to off"]);
  });

  test("names each contested resource once, and each card once", () => {
    const once = (texts) => expect(texts).toEqual([...new Set(texts)]);
    once(result.contested.map(({ resource }) => JSON.stringify(resource)));
    once(result.checklist.map(({ label }) => label));
    expect(result.contested.find(({ resource }) => resource.start === 0x330).holders).toEqual([
      "sb16",
      "mpu401",
      "aha1542",
    ]);
    expect(formatPlan(result).match(/both use IRQ 3/g)).toHaveLength(1);
  });

  test("needs nothing more once the checklist is done", () => {
    const done = planMachine(
      applyChanges(
        machine(body),
        result.checklist.flatMap(({ changes }) => changes),
      ),
    );
    expect(done).toMatchObject({ complete: true, checklist: [], contested: [] });
  });
});

describe("the checklist", () => {
  test.each([
    [
      "jumpers",
      "reserved: { irq: 3 }\nisa: [{ model: ne2000, irq: 3 }]",
      /^move the jumpers of ne2000: IRQ from 3 to \d/,
    ],
    [
      "set-up program",
      "board: xt\nisa: [model: 3c509]",
      /^with the set-up program, change 3c509: IRQ from 10 to [2-7]\b/,
    ],
    [
      "BIOS",
      "pnpbios: { nodes: [{ id: PNP0501, flags: [static], options: { irq: 4 } }] }",
      /^in the BIOS set-up, .* from off to IRQ 4$/,
    ],
    [
      "BIOS",
      "pci: [{ name: net, irq: 10 }]\nreserved: { irq: 10 }",
      /^in the BIOS set-up, change net: IRQ from 10 to/,
    ],
    [
      "EISA configuration utility",
      "reserved: { irq: 11 }\neisa: { mainboard: TST0000, slots: [{ slot: 1, id: TST0001, irq: 11, settings: [irq: [10, 11]] }] }",
      /from IRQ 11 to IRQ 10$/,
    ],
  ])("names %s", (method, body, sentence) => {
    const { checklist, devices, complete } = plan(body);
    expect([complete, checklist.map((item) => item.method)]).toEqual([true, [method]]);
    expect(devices[checklist[0].device].instruction).toMatch(sentence);
  });

  test("switches a part off only when no move will do", () => {
    const midiOf = (reserved) =>
      plan(`reserved: { io: [${reserved}] }\nisa: [model: sb16]`).checklist[0].steps;
    expect(midiOf("0x330-0x331")).toMatchObject([{ to: { start: 0x300 } }]);
    expect(plan("reserved: { io: 0x200-0x207 }\nisa: [model: sb16]")).toMatchObject({
      complete: true,
      checklist: [{ steps: [{ to: null }] }],
    });
  });
});

describe("short slots", () => {
  const nic = (more) =>
    `reserved: { irq: [4, 5, 6, 7] }\nisa: [irq: 3, { irq: 3, settings: [irq: [3, 5, 9, 10]], ${more} }]`;

  test.each([
    [nic("slot: 8-bit"), 9],
    [`board: xt\n${nic("name: nic")}`, 2],
    [nic("name: of unknown width"), 9],
  ])("a card moves to the IRQ 2/9 pin: %s", (body, line) => {
    expect(starts(plan(body).devices[1])).toEqual([line]);
  });

  test("nothing is suggested that the slot lacks", () => {
    const body =
      "reserved: { irq: [5, 10] }\nisapnp: [{ slot: 8-bit, card: { id: TST0001, devices: [{ id: TST0001, resources: [irq: [5, 10, 11]] }] } }]";
    expect(tries(body)).toEqual(["free IRQ 5"]);
  });
});

describe("cards whose jumpers are not known", () => {
  test("keep to the short connector while it has room", () => {
    const pair = "isa: [{ name: a, irq: 5 }, { name: b, irq: 5 }]";
    expect(moves(pair)[0]).toBe("move a from IRQ 5 to IRQ 7, if its jumpers allow that");
    expect(moves(`${pair}\nreserved: { irq: [3, 4, 7, 9] }`)[0]).toMatch(
      /to IRQ 10, .*16-bit card/,
    );
    expect(moves("isa: [dma: 1, dma: 1]\nreserved: { dma: 3 }")).toEqual([]);
  });

  test("move their ranges together, and a printer port only to a standard address", () => {
    const { devices } = plan(
      "isa: [io: [0x240-0x24f, 0x340-0x347], io: 0x340-0x35f, io: 0x360-0x37f, io: 0x378-0x37a]",
    );
    const targets = devices
      .flatMap(({ suggestions }) => suggestions.flatMap(({ changes }) => changes))
      .filter(({ type }) => type === "move");
    const [first, second] = starts(targets.find(({ device }) => device.index === 0));
    expect(second - first).toBe(0x100);
    expect(starts(targets.find(({ device }) => device.index === 3))).toEqual([0x278]);
  });

  test("change several jumpers at once", () => {
    expect(moves("isa: [{ name: a, irq: 5, dma: 1 }, { name: b, irq: 5, dma: 1 }]")).toContain(
      "move b from IRQ 5 to IRQ 7 and from DMA 1 to DMA 3, if its jumpers allow that",
    );
  });

  test("move together when one is not enough", () => {
    const body =
      "isa: [{ name: a, irq: 5 }, { name: b, dma: 1 }]\nisapnp: [card: { id: TST0001, devices: [{ id: TST0001, resources: [irq: 5, dma: 1] }] }]";
    const [{ changes, text }] = plan(body).devices[2].suggestions;
    expect(text).toMatch(/^move a from IRQ 5 to IRQ 7/);
    expect(planMachine(applyChanges(machine(body), changes)).complete).toBe(true);
  });

  test("may use one channel twice", () => {
    expect(
      plan("isa: [{ name: ecp, dma: 3 }, { name: gus, dma: [3, 3] }]").conflicts.map(
        ({ text }) => text,
      ),
    ).toEqual(["ecp and gus both use DMA 3"]);
  });
});

test("a device of the board is moved before it is switched off", () => {
  const body = "board: pentium\nisa: [{ name: old, irq: 7, pin: { irq: 7 } }]";
  const texts = plan(body).devices[0].suggestions.map(({ text }) => text);
  expect(texts).toEqual([
    expect.stringMatching(/^move LPT1's IRQ from 7 to 5 in the BIOS$/),
    "switch off LPT1",
  ]);
});

test("an EISA card with no listed settings is offered another line", () => {
  const slots = "[{ slot: 1, id: TST0001, irq: 11 }, { slot: 2, id: TST0001, irq: 11 }]";
  expect(moves(`eisa: { mainboard: TST0000, slots: ${slots} }`)[0]).toMatch(
    /slot 1 from IRQ 11 to IRQ \d+ in the EISA configuration utility/,
  );
});
