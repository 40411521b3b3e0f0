import { readDescription } from "@plugbus/machine-description";
import { describe, expect, test } from "vitest";
import { applyChanges, bootMachine, formatPlan, heldResources, planMachine } from "../src/index.js";

const machine = (keys) => readDescription(JSON.stringify({ version: 1, ...keys }));
const plan = (keys, options = {}) => planMachine(machine(keys), options);
const starts = ({ resources }) => resources.map(({ start }) => start);

const pnpCard = (name, id, ...devices) => ({
  name,
  card: { id, devices: devices.map((resources) => ({ id, resources })) },
});
const ports = (min, max, align, size, decode = 16) => ({ io: { min, max, align, size, decode } });
const audio = [ports("0x220", "0x240", 32, 16), { irq: [5, 7] }, { dma: [1, 3] }, { dma: [5] }];
const sound = pnpCard("sound", "CTL0031", audio, [{ io: "0x200-0x207" }]);
const network = pnpCard("network", "TST0002", [{ irq: [5] }]);
const com = (name, io, irq, more = {}) => ({ name, io, irq, ...more });

describe("jumpered cards", () => {
  test("two on one IRQ are both named, on one line", () => {
    const { conflicts, devices, complete } = plan({
      isa: [com("com2", "0x2f8-0x2ff", 3), com("com4", "0x2e8-0x2ef", 3)],
    });
    expect(conflicts.map(({ text }) => text)).toEqual(["com2 and com4 both use IRQ 3"]);
    expect(devices.map(({ status }) => status)).toEqual(["conflict", "conflict"]);
    expect(complete).toBe(false);
  });

  test("IRQ 2 and IRQ 9 are one line", () => {
    const { conflicts } = plan({
      isa: [com("midi", "0x330-0x331", 2), com("nic", "0x300-0x31f", 9)],
    });
    expect(conflicts.map(({ text }) => text)).toEqual([
      "midi and nic both use IRQ 9 (IRQ 2 on a card is the same line)",
    ]);
  });

  test("cards that can share an IRQ do", () => {
    const isa = ["0x2f8-0x2ff", "0x2e8-0x2ef"].map((io) => ({ io, irq: 3, shareIrq: true }));
    expect(plan({ isa }).complete).toBe(true);
  });

  test("a card keeps off the aliases of a 10-bit card", () => {
    const isapnp = [pnpCard("high", "TST0001", [ports("0x42e8", "0x4300", 24, 8)])];
    expect(starts(plan({ isa: [{ io: "0x2e8-0x2ef" }], isapnp }).devices[1])).toEqual([0x4300]);
  });

  test("jumpers stay unless a device gains, and then only those move that must", () => {
    const settings = [{ name: "JP2", io: ["0x300", "0x320"], irq: [5, 10] }];
    const isa = [com("nic", "0x320-0x33f", 5, { settings })];
    expect(plan({ isa, isapnp: [sound] }).devices[0].instruction).toBeNull();
    const [nic, other] = plan({ isa, isapnp: [network] }).devices;
    expect(nic.instruction).toBe("move the jumpers of nic from IRQ 5 to IRQ 10 (JP2)");
    expect([starts(nic), starts(other)]).toEqual([[0x320, 10], [5]]);
  });

  test("a card with nowhere to go still holds what it has", () => {
    const isa = [com("nic", "0x220-0x23f", 10, { settings: [{ irq: [11] }] })];
    const { devices } = plan({ isa, isapnp: [sound], reserved: { irq: [10, 11] } });
    expect(devices[0]).toMatchObject({
      status: "conflict",
      reason: expect.stringContaining("cannot move"),
    });
    expect(starts(devices[1])[0]).toBe(0x240);
  });
});

describe("firmware and EISA", () => {
  test("a board game port costs a card only its game function, and is named", () => {
    const pnpbios = { nodes: [{ id: "PNPb02f", current: [{ io: "0x200-0x207" }] }] };
    const { devices } = plan({ pnpbios, isapnp: [sound] });
    expect(devices.map(({ name, configured }) => [name, configured])).toEqual([
      ["00:00", true],
      ["01:01.00", true],
      ["01:01.01", false],
    ]);
    expect(devices[2].reason).toMatch(/0x200-0x207 are held by .*PNPb02f, 00:00/);
  });

  test("a node that repeats the AT board is no conflict, and one on a jumpered card is", () => {
    const nodes = [
      { id: "PNP0000", current: [{ io: "0x20-0x21" }, { irq: 2 }] },
      { id: "PNP0501", current: [{ io: "0x3f8-0x3ff" }] },
    ];
    const { devices, map } = plan({
      pnpbios: { nodes },
      isa: [{ name: "com1", io: "0x3f8-0x3ff" }],
    });
    expect(devices.map(({ status }) => status)).toEqual(["conflict", "configured", "conflict"]);
    expect(map.filter(({ kind, start }) => kind === "irq" && start === 9)).toEqual([]);
  });

  test.each([
    ["pnpbios", "nodes"],
    ["acpi", "devices"],
  ])("a device of %s stays where it is unless another gains", (section, list) => {
    const options = [{ irq: [5, 7] }];
    const at = (irq) => ({
      [section]: { [list]: [{ id: "PNP0400", current: [{ irq }], options }] },
    });
    expect(plan(at(7)).devices.map(starts)).toEqual([[7]]);
    const { devices } = plan({ ...at(5), isapnp: [network] });
    expect(devices.map(starts)).toEqual([[7], [5]]);
    expect(devices[0].instruction).toContain("from IRQ 5 to IRQ 7");
  });

  test("an EISA card holds its regions and its IRQ", () => {
    const keys = { eisa: { slots: [{ slot: 1, id: "TCM5920", irq: 5 }] } };
    const isapnp = [
      pnpCard("high", "TST0001", [ports("0x1000", "0x1100", 16, 16), { irq: [5, 7] }]),
    ];
    expect(starts(plan({ ...keys, isapnp }).devices[1])).toEqual([0x1100, 7]);
    expect(heldResources(machine(keys))).toContainEqual({
      kind: "irq",
      start: 5,
      size: 1,
      holder: "TCM5920 in EISA slot 1",
    });
  });
});

describe("ISA PnP cards", () => {
  test("names, settings and the read port are those of a booted kernel", async () => {
    const description = machine({
      isapnp: [network, sound],
      reserved: { io: ["0x210-0x217"] },
      cmdline: "pnp_reserve_dma=1",
    });
    const planned = planMachine(description);
    await using booted = await bootMachine(description);
    const found = booted.devices().filter(({ bus }) => bus === "pnp");
    expect(planned.devices.map(({ name, ids }) => [name, ids])).toEqual(
      found.map(({ name, ids }) => [name, ids]),
    );
    expect(booted.kernel.fs.readText("/proc/ioports")).toContain("0233-0233 : ISAPnP");
    expect(planned.readPort).toBe(0x233);
    expect(
      starts(planned.devices.find(({ entry, logical }) => entry === 1 && logical === 0)),
    ).toEqual([0x220, 7, 3, 5]);
  });

  test("a pin is kept, and shows in the BLASTER line", () => {
    const [device] = plan({ isapnp: [{ ...sound, pin: { io: "0x240", irq: 7, dma: 3 } }] }).devices;
    expect(device.blaster).toBe("SET BLASTER=A240 I7 D3 H5 T6");
  });

  test("a skipped device is no failure", () => {
    const { devices, complete } = plan({ isapnp: [{ ...network, skip: true }] });
    expect([devices[0].status, complete]).toEqual(["off", true]);
  });

  test("a card with a bad identifier is reported, and keeps its place in the numbering", () => {
    const description = machine({ isapnp: [sound, network] });
    const [first] = planMachine(description).devices;
    description.isapnp[first.entry].rom[8] ^= 1;
    const { devices, complete } = planMachine(description);
    expect(devices[0]).toMatchObject({
      status: "damaged",
      reason: expect.stringContaining("checksum"),
    });
    expect(devices.at(-1)).toMatchObject({
      name: expect.stringMatching(/^00:02/),
      configured: true,
    });
    expect(complete).toBe(false);
  });

  test("one image listed twice is two cards, with a warning", () => {
    const card = pnpCard("one", "TST0001", [{ irq: [5, 7] }]);
    const { devices, warnings } = plan({ isapnp: [card, { ...card, name: "two" }] });
    expect(devices.map(starts)).toEqual([[5], [7]]);
    expect(warnings).toEqual([expect.stringContaining("cannot tell them apart")]);
  });

  test("quirks apply unless they are turned off", () => {
    const isapnp = [pnpCard("wave", "CTL0022", [{ sets: [{ io: "0x620-0x623" }] }])];
    expect(starts(plan({ isapnp }).devices[0])).toEqual([0x620, 0xa20, 0xe20]);
    expect(starts(plan({ isapnp }, { quirks: false }).devices[0])).toEqual([0x620]);
  });

  test("first fit shows Linux's mistakes", () => {
    const isapnp = [
      pnpCard(
        "card",
        "TST0001",
        [{ irq: [5, 7] }],
        [{ irq: [5] }],
        [ports("0x6e8", "0x700", 24, 8)],
      ),
    ];
    const keys = { isapnp, isa: [{ io: "0x2e8-0x2ef" }] };
    const { devices, conflicts } = plan(keys, { allocator: "first-fit" });
    expect(devices.map(({ status }) => status)).toEqual([
      "conflict",
      "configured",
      "left-out",
      "conflict",
    ]);
    expect(conflicts).toMatchObject([{ alias: true }]);
    expect(plan(keys).complete).toBe(true);
  });
});

describe("suggestions", () => {
  const either = pnpCard("either", "TST0003", [{ irq: [5, 7] }]);

  test.each([
    ["free IRQ 5", { reserved: { irq: [5] }, isapnp: [network] }],
    ["free IRQ 5 in pnp_reserve_irq", { cmdline: "pnp_reserve_irq=3,5", isapnp: [network] }],
    [
      "move lpt from IRQ 5 to IRQ 7, if its jumpers allow that",
      { isa: [com("lpt", "0x278-0x27f", 5)], isapnp: [network] },
    ],
    [
      "move b from ports 0x300-0x31f to ports 0x240-0x25f, if its jumpers allow that",
      { isa: [com("b", "0x300-0x31f", 5), com("a", "0x310-0x313", 7)] },
    ],
    ["drop the pin of either", { isapnp: [{ ...either, pin: { irq: 5 } }, network] }],
    ["give up", { isapnp: [network, pnpCard("twin", "TST0004", [{ irq: [5] }])] }],
  ])("%s", (text, keys) => {
    const description = machine(keys);
    const { suggestions } = planMachine(description).devices.find(({ configured }) => !configured);
    expect(suggestions[0].text).toContain(text);
    for (const { changes } of suggestions) {
      expect(planMachine(applyChanges(description, changes)).complete).toBe(true);
    }
  });
});

test("a plan is plain data, and its text has no control characters", () => {
  const result = plan({ isa: [com("a\u001b[2J", "0x2f8-0x2ff", 5)], isapnp: [sound, network] });
  expect(structuredClone(result)).toEqual(JSON.parse(JSON.stringify(result)));
  expect(formatPlan(result)).toContain("a\\x1b[2J");
  expect(formatPlan(result)).not.toContain("\u001b");
});

test("in the text, each conflict is followed by its own remedies", () => {
  const isa = [
    { name: "a", irq: 3 },
    { name: "b", irq: 3 },
    { name: "c", io: "0x2e8-0x2ef" },
    { name: "d", io: "0x2e8-0x2ef" },
  ];
  expect(formatPlan(plan({ isa }))).toMatch(
    /a and b both use IRQ 3\.\n( {2}Try: \D+ [ab]\b.*\n)+ {2}c and d both .*\n {2}Try: move c .* to ports 0x240-0x247/,
  );
});

test("reserved hardware is named after the cards that it is in conflict with", () => {
  const isa = ["a", "b"].map((name) => ({ name, irq: 3 }));
  const [conflict] = plan({ isa, reserved: { irq: [3] } }).conflicts;
  expect(conflict.text).toBe("a, b and reserved hardware all use IRQ 3");
});

test("a machine with thousands of devices is refused", () => {
  const description = machine({
    isapnp: [pnpCard("many", "TST0001", ...Array(200).fill([{ irq: [5] }]))],
  });
  const isapnp = Array(21).fill(description.isapnp[0]);
  expect(() => planMachine({ ...description, isapnp })).toThrow(/4200 devices.*limited to 4096/);
});
