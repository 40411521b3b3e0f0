import { corpusBytes, corpusTable, corpusFiles, hasCorpus } from "@plugbus/test-corpus";
import { readDescription } from "@plugbus/machine-description";
import { describe, expect, test } from "vitest";
import { applyChanges, bootMachine, planMachine } from "../src/index.js";
import { describePc, modem, shellOn } from "./small-pc.js";

const starts = ({ resources }) => resources.map(({ start }) => start);
const card = (resources) =>
  `isapnp: [card: { id: TST0001, devices: [{ id: PNP0501, resources: [${resources}] }] }]`;
const com1 = "id: PNP0501, current: { io: 0x3f8-0x3ff, irq: 4 }";

async function planAndBoot(description) {
  await using machine = await bootMachine(description);
  const [faults, warnings, devices] = [machine.faults(), machine.warnings(), machine.devices()];
  return { plan: planMachine(description, { moves: false }), faults, warnings, devices };
}
const both = (body) => planAndBoot(describePc(body));

describe("a plan and a boot find the same fault", () => {
  test.each([
    [
      "options that cannot be read",
      "acpi: { devices: [{ id: PNP0501, options: { irq: 4 }, fails: [_PRS] }] }",
      /_PRS failed/,
    ],
    [
      "a slot that no root probes",
      "eisa: { mainboard: TST0000, slots: [{ slot: 10, id: TCM5920 }] }",
      /no root probes this slot/,
    ],
    [
      "a VLB card that is not primed",
      "eisa: { mainboard: TST0000, slots: [{ slot: 1, id: TCM5920, needsPriming: true }] }",
      /vlb_priming/,
    ],
    [
      "a node that cannot be read",
      `pnpbios: { nodes: [{ ${com1}, fails: { get: 0x8f } }] }`,
      /was not found/,
    ],
    [
      "a node that cannot be set",
      "pnpbios: { nodes: [{ id: PNP0501, options: { irq: 4 }, fails: { set: 0x85 } }] }",
      /fails when asked/,
    ],
    [
      "a static node that is off",
      "pnpbios: { nodes: [{ id: PNP0501, flags: [static], options: { irq: 4 } }] }",
      /cannot be set at run time/,
    ],
    [
      "two nodes on one line",
      `drivers: []\npnpbios: { nodes: [{ ${com1} }, { id: PNP0400, current: { irq: 4 } }] }`,
      /IRQ 4/,
    ],
    [
      "no room for a device without a driver",
      `drivers: []\nreserved: { irq: 5 }\n${card("irq: 5")}`,
      /IRQ 5 is held by reserved/,
    ],
    [
      "a read port that is taken",
      `cmdline: isapnp=0x213\nreserved: { io: 0x210-0x217 }\n${card("irq: 5")}`,
      /read port/,
    ],
    ["a card over RAM", "isa: [mem: 0x80000-0x83fff]", /RAM/],
    ["a card that fits only over the system ROM", card("mem: 0xf8000-0xfbfff"), /system ROM/],
    [
      "a card on an EISA board's ports",
      "eisa: { mainboard: TST0000 }\nisa: [io: 0x800-0x807]",
      /EISA mainboard/,
    ],
    [
      "a line that the slot lacks",
      "isa: [{ irq: 10, slot: 8-bit }]",
      /IRQ 10, which an 8-bit slot lacks/,
    ],
  ])("%s", async (_, body, cause) => {
    const { plan, faults } = await both(body);
    expect(plan.complete).toBe(false);
    expect(plan.devices.map(({ reason }) => reason).join()).toMatch(cause);
    expect(faults.join()).toMatch(cause);
  });

  test("a function that has lost its ports is damaged, and the one before it works", async () => {
    const description = describePc(
      "isapnp: [card: { id: TST0001, devices: [{ id: TST0001, resources: [irq: 5] }, { id: TST0002, name: Game, resources: [io: 0x200-0x207] }] }]",
    );
    const { rom } = description.isapnp[0];
    rom[Buffer.from(rom).indexOf("Game") - 2] += 2;
    const { plan, faults } = await planAndBoot(description);
    expect(plan.devices.map(({ status }) => status)).toEqual(["configured", "damaged"]);
    expect(faults).toEqual([plan.devices[1].reason]);
  });

  test("twin cards", async () => {
    const twin = "card: { id: TST0001, devices: [{ id: TST0001, resources: [irq: [5, 7]] }] }";
    const { plan, faults } = await both(`isapnp: [${twin}, ${twin}]`);
    expect([plan.complete, plan.faults]).toEqual([false, faults]);
  });

  test.skipIf(!hasCorpus).each(corpusFiles("pnpbios", ".nodes.tsv"))(
    "in the BIOS of %s, if any",
    async (file) => {
      const nodes = corpusTable("pnpbios", file).map((row) => ({ hex: Object.values(row).at(-1) }));
      const { plan, faults, devices } = await planAndBoot(
        readDescription(JSON.stringify({ version: 1, pnpbios: { nodes } })),
      );
      expect(faults.length === 0).toBe(plan.complete);
      expect(plan.devices.map(({ name }) => name)).toEqual(
        devices.filter(({ bus }) => bus === "pnp").map(({ name }) => name),
      );
    },
  );
});

describe("a plan and a boot both find nothing wrong", () => {
  test.each([
    [
      "a catch-all node on an EISA card's line",
      "eisa: { mainboard: TST0000, slots: [{ slot: 1, id: TCM5920, irq: 10 }] }\npnpbios: { nodes: [{ id: PNP0C02, current: { irq: 10 } }] }",
    ],
    [
      "a card that is taken out",
      "isa: [{ chip: uart, io: 0x2f8-0x2ff, irq: 3, skip: true }, irq: 3]",
    ],
    [
      "EISA cards that share a line",
      "eisa: { mainboard: TST0000, slots: [{ slot: 1, id: TST0001, irq: 11, shareIrq: true, dma: 5 }, { slot: 2, id: TST0001, irq: 11, shareIrq: true }] }",
    ],
    [
      "a card where an EISA board has no register",
      "eisa: { mainboard: TST0000 }\nisa: [io: 0x440-0x443]",
    ],
    ["a sound chip at 0xc0 in an XT", "board: xt\nisa: [io: 0xc0-0xc7]"],
    [
      "a reservation that repeats the board's own devices",
      "board: 486\nreserved: { irq: [4, 6], dma: 2, mem: 0xf0000-0xfffff }",
    ],
  ])("%s", async (_, body) => {
    const { plan, faults, devices } = await both(body);
    expect([plan.complete, faults]).toEqual([true, []]);
    if (body.includes("skip")) expect(devices).toEqual([]);
  });
});

describe("hardware that the kernel cannot see", () => {
  test("does not include a device that has no _STA to say that it is absent", async () => {
    const { plan, devices } = await both(
      `acpi: { devices: [{ ${com1}, present: false, methods: [] }] }`,
    );
    expect([...plan.devices, ...devices].map(({ name }) => name)).toEqual(["00:00", "00:00"]);
  });

  test("does not shift the names of the rest", async () => {
    const { plan, devices } = await both(
      `acpi: { devices: [{ id: PNP0400, fails: [_HID] }, { ${com1} }] }`,
    );
    expect([plan.devices[1].name, devices[0].name]).toEqual(["00:00", "00:00"]);
  });

  test.each([
    `pnpbios: { nodes: [{ ${com1}, fails: { get: 0x8f } }] }`,
    `pnpbios: { nodes: [{ ${com1} }] }\ncmdline: pnpbios=off`,
    `pnpbios: { nodes: [{ ${com1} }] }\nacpi: { devices: [] }`,
    `acpi: { devices: [{ ${com1}, fails: [_CRS] }] }`,
    "acpi: { devices: [{ id: ACPI0003, current: { irq: 4 } }] }",
    "eisa: { slots: [{ slot: 1, id: TST0001, irq: 4 }] }",
  ])("is reported and keeps its line: %s", async (body) => {
    const { plan, devices, faults, warnings } = await both(
      `${body}\n${card("io: 0x2f8-0x2ff, irq: [4, 6]")}`,
    );
    expect([
      starts(plan.devices.at(-1)),
      starts(devices.find(({ name }) => name.endsWith(":01.00"))),
    ]).toEqual([
      [0x2f8, 6],
      [0x2f8, 6],
    ]);
    expect([...faults, ...warnings]).toHaveLength(1);
  });

  test("is not counted if the command line hides it", async () => {
    const { plan, warnings } = await both(`cmdline: noisapnp\nisapnp: [card: ${modem}]`);
    expect(plan).toMatchObject({
      complete: true,
      warnings,
      devices: [{ status: "off", resources: [] }],
    });
    expect(warnings).toEqual([expect.stringContaining("noisapnp")]);
  });
});

describe("memory and the board's ports", () => {
  const window = (min, max) =>
    card(`mem: { min: ${min}, max: ${max}, align: 0x4000, size: 0x4000 }`).replace(
      "PNP0501",
      "TST0001",
    );

  test("a window keeps off RAM and the video area, in the kernel too", async () => {
    const body = window("0x80000", "0xdc000");
    const { devices, warnings } = planMachine(describePc(body));
    expect([starts(devices[0]), warnings]).toEqual([[0xc8000], []]);
    const { run } = await shellOn(body);
    const file = "/sys/bus/pnp/devices/00:01.00/resources";
    expect((await run(`echo auto > ${file}`, `cat ${file}`)).out).toContain("mem 0xc8000-0xcbfff");
  });

  test("the video area is used last, with a warning", () => {
    const { devices, warnings } = planMachine(describePc(window("0xc0000", "0xc4000")));
    expect([starts(devices[0]), warnings]).toEqual([[0xc0000], [expect.stringContaining("video")]]);
  });

  test.skipIf(!hasCorpus)(
    "the ES1868's control device keeps off an EISA board's configuration RAM",
    () => {
      const text = "{ version: 1, eisa: { mainboard: TST0000 }, isapnp: [rom: ess-es1868.bin] }";
      const { devices } = planMachine(
        readDescription(text, { readFile: (name) => corpusBytes("roms", name) }),
      );
      expect(starts(devices[0])).toEqual([0x900]);
    },
  );
});

test("a disabled device that keeps its ports says how to free them", async () => {
  const { run } = await shellOn(
    `drivers: []\npnpbios: { nodes: [{ id: PNPB02F, current: { io: 0x200-0x207 }, options: { io: 0x200-0x207 } }] }\n${card("io: 0x200-0x207")}`,
  );
  const write = (text, name) => `echo ${text} > /sys/bus/pnp/devices/${name}/resources`;
  expect((await run(write("disable", "00:00"), write("auto", "01:01.00"))).errors.join()).toContain(
    'is off but keeps its values until "clear"',
  );
  expect((await run(write("clear", "00:00"), write("auto", "01:01.00"))).errors).toEqual([]);
});

test("in an XT, IRQ 2 is line 2 for the plan, the kernel and the wires", async () => {
  await using machine = await bootMachine(
    describePc(`board: xt\n${card("io: 0x2f8-0x2ff, irq: [9, 10]")}`),
  );
  expect(starts(planMachine(machine.description).devices[0])).toEqual([0x2f8, 2]);
  expect(machine.kernel.fs.readText("/proc/interrupts")).toMatch(/^ *2:.*serial|^ *2:.*ttyS/m);
  const tty = await machine.kernel.fs.open("/dev/ttyS1");
  machine.pc.chip("TST0001", "uart").receive(Uint8Array.of(65));
  expect([...(await tty.read())]).toEqual([65]);
});

test("a plan starts from the settings that an isapnp.conf and the BIOS's nvram have made", async () => {
  let stored;
  const nvram = { load: () => stored, save: (text) => (stored = text) };
  const text =
    "(READPORT 0x273)(ISOLATE)(CONFIGURE TST0001/#1 (LD 0 (INT 0 (IRQ 7)) (ACT Y)))(WAITFORKEY)";
  const description = {
    ...describePc(
      `drivers: []\n${card("irq: [5, 7]")}\npnpbios: { nodes: [{ id: TST0002, current: { irq: 3 }, options: { sets: [irq: 3, irq: 4] } }] }`,
    ),
    isapnpConf: { file: "isapnp.conf", text },
  };
  await using machine = await bootMachine(description, { nvram });
  await machine.kernel.fs.write("/sys/bus/pnp/devices/00:00/resources", "manual 1 static");
  await machine.reboot();
  expect(machine.devices().map(starts)).toEqual([[4], [7]]);
  expect(planMachine(description, { nvram }).devices.map(starts)).toEqual([[4], [7]]);
});

describe("applyChanges", () => {
  const at = (section, index = 0, logical = null) => ({ section, index, logical });
  const irq = (start) => ({ kind: "irq", start, size: 1 });

  test.each([
    ["pnpbios", "pnpbios: { nodes: [{ id: TST0001, current: { irq: 5 } }] }"],
    ["acpi", "acpi: { devices: [{ id: TST0001, current: { irq: 5 } }] }"],
    ["eisa", "eisa: { mainboard: TST0000, slots: [{ slot: 1, id: TST0001, irq: 5 }] }"],
    ["isapnp", card("irq: [5, 7]")],
  ])("moves a device of %s, and no other", (section, body) => {
    const before = describePc(`isa: [irq: 3]\n${body}`);
    const after = applyChanges(before, [
      {
        type: "move",
        device: at(section, 0, section === "isapnp" ? 0 : null),
        resources: [irq(7)],
      },
    ]);
    expect(after.isa).toBe(before.isa);
    expect(planMachine(after).devices.map((device) => starts(device).at(-1))).toEqual([3, 7]);
  });

  const network = describePc(`cmdline: quiet ne2000.base=0x300,0x320 ne2000.irq=3,5
isa: [{ chip: ne2000, io: 0x300-0x31f, irq: 3 }, { chip: ne2000, io: 0x320-0x33f, irq: 5 }]`);

  test("keeps a driver's parameters in step with a move", async () => {
    const resources = [{ kind: "io", start: 0x340, size: 32 }, irq(10)];
    const moved = applyChanges(network, [{ type: "move", device: at("isa", 1), resources }]);
    expect(moved.cmdline).toBe("quiet ne2000.base=0x300,0x340 ne2000.irq=3,10");
    expect((await planAndBoot(moved)).devices.map(starts)).toEqual([
      [0x300, 3],
      [0x340, 10],
    ]);
  });

  test("takes a card out of the boot and of the parameters", async () => {
    const without = (description, index) =>
      applyChanges(description, [{ type: "skip", device: at("isa", index) }]);
    expect((await planAndBoot(without(network, 0))).devices.map(starts)).toEqual([[0x320, 5]]);
    expect(without(without(network, 0), 1).cmdline).toBe("quiet");
  });

  test("refuses a device that is not there", () => {
    expect(() => applyChanges(network, [{ type: "skip", device: at("pnpbios") }])).toThrow(
      RangeError,
    );
  });
});
