import { pnpDriver } from "@plugbus/pnp-core";
import { describe, expect, test } from "vitest";
import { bootMachine } from "../src/index.js";
import { boot, describePc, modem } from "./small-pc.js";

const deviceOf = (machine, name) => machine.devices().find((device) => device.name === name);
const irqOf = (machine, name) =>
  deviceOf(machine, name).resources.find(({ kind }) => kind === "irq")?.start;
const logOf = ({ kernel }) =>
  kernel.log
    .entries()
    .map(({ time, text }) => `${time} ${text}`)
    .join("\n");

test("ISA PnP is protocol 0 alone, and 1 after a PnP BIOS", async () => {
  const names = async (more) =>
    (await boot(`isapnp: [card: ${modem}]\n${more}`)).devices().map(({ name }) => name);
  expect(await names("")).toEqual(["00:01.00"]);
  expect(await names("pnpbios: { nodes: [id: PNP0C02] }")).toEqual(["00:00", "01:01.00"]);
});

test("the same description gives the same log, after a reboot too", async () => {
  const [first, second] = [
    await boot(`isapnp: [card: ${modem}]`),
    await boot(`isapnp: [card: ${modem}]`),
  ];
  await second.reboot();
  expect(logOf(second)).toBe(logOf(first));
  expect(logOf(first)).toContain("ttyS2");
});

test.each([
  ["a reservation", "reserved: { irq: 5 }"],
  ["a parameter", "cmdline: pnp_reserve_irq=5"],
  ["a jumpered card with no driver", "isa: [irq: 5]"],
  [
    "an EISA card with no driver",
    "eisa: { mainboard: TST0000, slots: [{ slot: 1, id: TST1234, irq: 5 }] }",
  ],
])("%s keeps a PnP device off its line", async (_, holder) => {
  expect(irqOf(await boot(`${holder}\nisapnp: [card: ${modem}]`), "00:01.00")).toBe(10);
});

test("a device with no room is a fault that names the holder, through an alias too", async () => {
  const machine = await boot(
    `isa: [{ name: old, io: 0x2e8-0x2ef }]\nisapnp: [card: ${modem.replace("0x3e8-0x3ef", "0x42e8-0x42ef")}]`,
  );
  expect(machine.faults()).toEqual([
    expect.stringMatching(/00:01\.00 .*unconfigured.*(alias.*old|old.*alias)/),
  ]);
  expect(deviceOf(machine, "00:01.00")).toMatchObject({ driver: null, resources: [] });
});

test("pins and skips reach the kernel, for a card plugged in later too", async () => {
  const late = await boot(
    `isapnp: [{ name: late, card: ${modem}, plugged: false, pin: { irq: 7 } }]`,
  );
  expect(late.devices()).toEqual([]);
  await late.plug("late");
  expect(irqOf(late, "00:01.00")).toBe(7);

  const skipped = await boot(`isapnp: [{ card: ${modem}, skip: true }]`);
  expect([deviceOf(skipped, "00:01.00").driver, skipped.faults()]).toEqual([null, []]);
});

describe("a device that no driver wants", () => {
  const driverless = (wish, more = "") =>
    boot(`drivers: []\n${more}\nisapnp: [{ name: card, card: ${modem}, ${wish} }]`);

  test("is switched on if it is pinned or required", async () => {
    expect(irqOf(await driverless("pin: { irq: 7 }"), "00:01.00")).toBe(7);
    expect(irqOf(await driverless("require: true"), "00:01.00")).toBe(5);
    expect(irqOf(await driverless("require: false"), "00:01.00")).toBeUndefined();
  });

  test("is a fault if its pin cannot be met", async () => {
    const machine = await driverless("pin: { irq: 7 }", "isa: [{ name: old, irq: 7 }]");
    expect(machine.faults()).toEqual([expect.stringMatching(/unconfigured.*IRQ 7 .* old/)]);
  });

  test("is switched on when it is plugged in, and not again for another card", async () => {
    const machine = await driverless(
      "require: true, plugged: false",
      "isa: [{ name: other, plugged: false }]",
    );
    await machine.plug("card");
    expect(irqOf(machine, "00:01.00")).toBe(5);
    await machine.kernel.fs.write("/sys/bus/pnp/devices/00:01.00/resources", "disable");
    await machine.plug("other");
    expect(irqOf(machine, "00:01.00")).toBeUndefined();
  });

  test("keeps running when a pin moves it from where its BIOS put it", async () => {
    const machine = await boot(
      "pnpbios: { nodes: [{ id: TST0001, current: { irq: 5 }, options: [irq: [5, 7]], pin: { irq: 7 } }] }",
    );
    expect(irqOf(machine, "00:00")).toBe(7);
  });
});

describe("jumpers in conflict", () => {
  test.each([
    ["isa: [{ name: a, irq: 3 }, { name: b, irq: 3 }]", /^b .*IRQ 3 is held by a$/],
    ["isa: [{ name: a, irq: 2 }, { name: b, irq: 9 }]", /^b .*IRQ 9 is held by a .*IRQ 2/],
    ["isa: [{ name: a, io: 0x2e8-0x2ef }, { name: b, io: 0x42e8 }]", /^b .*alias.* a$/],
    ["isa: [{ name: a, irq: 5 }]\nreserved: { irq: 5 }", /^a .*reserved hardware$/],
    [
      "isa: [{ name: a, io: 0x3f8-0x3ff }]\npnpbios: { nodes: [{ id: PNP0501, current: { io: 0x3f8-0x3ff } }] }",
      /^a .*0x3f8-0x3ff are held by 00:00/,
    ],
  ])("%s is a fault that names both, in the log too", async (body, message) => {
    const machine = await boot(body);
    expect(machine.faults()).toEqual([expect.stringMatching(message)]);
    expect(logOf(machine)).toContain(`hardware: ${machine.faults()[0]}`);
  });

  test.each([
    "isa: [{ irq: 3, shareIrq: true }, { irq: 3, shareIrq: true }]",
    "isa: [irq: 3, { irq: 3, plugged: false }]",
    "isa: [irq: 3]\ncmdline: pnp_reserve_irq=3",
    "isa: [irq: 9]\nreserved: { irq: 2 }",
  ])("%s is none", async (body) => {
    expect((await boot(body)).faults()).toEqual([]);
  });

  test("one comes and goes with a card that lands on a running device", async () => {
    const machine = await boot(
      `isa: [{ name: late, irq: 5, plugged: false }]\nisapnp: [card: ${modem}]`,
    );
    await machine.plug("late");
    expect(logOf(machine)).toContain("late is in conflict: IRQ 5 is held by 00:01.00");
    await machine.unplug("late");
    expect(machine.faults()).toEqual([]);
  });
});

test("an EISA card does not show what a PnP device of the same name has claimed", async () => {
  const machine = await boot(`
eisa: { mainboard: TST0000, slots: [{ slot: 1, id: TCM5920, irq: 10 }] }
pnpbios: { nodes: [id: PNP0C02, { id: PNP0501, current: { io: 0x3f8-0x3ff, irq: 4 } }] }`);
  const lines = machine
    .devices()
    .filter(({ name }) => name === "00:01")
    .map(({ bus, resources }) => [bus, resources.filter(({ kind }) => kind === "irq").length]);
  expect(Object.fromEntries(lines)).toEqual({ eisa: 1, pnp: 1 });
});

test("two cards with one identifier are a fault", async () => {
  const machine = await boot(`isapnp: [{ name: a, card: ${modem} }, { name: b, card: ${modem} }]`);
  expect(machine.faults()).toEqual([
    expect.stringContaining("a and b have the same id and serial"),
  ]);
});

test("cards are found although a jumpered card sits on the read port", async () => {
  const machine = await boot(`isa: [{ chip: ne2000, io: 0x200-0x21f }]\nisapnp: [card: ${modem}]`);
  expect(deviceOf(machine, "00:01.00").driver).toBe("serial");
  expect(machine.kernel.fs.readText("/proc/ioports")).toMatch(/^(?!0213).* : ISAPnP$/m);
});

test("a card that no read port is left for is a fault, unless the scan is switched off", async () => {
  const body = `reserved: { io: 0x200-0x3ff }\nisapnp: [{ name: lost, card: ${modem} }]`;
  expect((await boot(body)).faults()).toEqual([expect.stringMatching(/^lost was not found/)]);
  expect((await boot(`${body}\ncmdline: noisapnp`)).faults()).toEqual([]);
});

test("an isapnp.conf is applied before the kernel looks", async () => {
  const text =
    "(READPORT 0x273)(ISOLATE)(CONFIGURE TST0001/#1 (LD 0 (IO 0 (BASE 0x3e8)) (INT 0 (IRQ 7)) (ACT Y)))(WAITFORKEY)";
  const machine = await bootMachine({
    ...describePc(`isapnp: [card: ${modem}]`),
    isapnpConf: { file: "isapnp.conf", text },
  });
  expect([irqOf(machine, "00:01.00"), machine.faults()]).toEqual([7, []]);
});

describe("plugging", () => {
  test.each([
    [
      "jumpered",
      "cmdline: dio.base=0x280 dio.irq=5\nisa: [{ chip: dio, io: 0x280-0x287, irq: 5 }]",
      "dio",
      "/dev/dio0",
    ],
    [
      "EISA",
      "eisa: { mainboard: TST0000, slots: [{ slot: 2, id: TCM5970 }] }",
      "eisa2",
      "/dev/eth0",
    ],
    ["ISA PnP", `isapnp: [card: ${modem}]`, "TST0001", "/dev/ttyS2"],
    [
      "docked",
      "pnpbios: { dock: {}, nodes: [{ id: PNP0400, flags: [dock], current: { io: 0x278-0x27f } }] }",
      "dock",
      "/dev/lp0",
    ],
  ])("a %s card's node goes and comes back with it", async (_, body, label, node) => {
    const machine = await boot(body);
    const present = [machine.kernel.fs.exists(node)];
    await machine.unplug(label);
    present.push(machine.kernel.fs.exists(node));
    await machine.plug(label);
    expect([...present, machine.kernel.fs.exists(node)]).toEqual([true, false, true]);
  });

  test("the log says how to reach a jumpered card that came after its driver looked", async () => {
    const machine = await boot("isa: [{ chip: uart, io: 0x2f8-0x2ff, irq: 3, plugged: false }]");
    await machine.plug("uart");
    expect(logOf(machine)).toContain("no driver has taken uart; try rmmod and modprobe");
    await machine.kernel.modules.unload("serial");
    await machine.kernel.modules.load("serial");
    expect(machine.kernel.fs.exists("/dev/ttyS1")).toBe(true);
  });
});

test("a user's driver gets a device before a sample driver does", async () => {
  const modules = [pnpDriver({ name: "mine", ids: [{ id: "PNPCXXX" }] })];
  expect(deviceOf(await boot(`isapnp: [card: ${modem}]`, { modules }), "00:01.00").driver).toBe(
    "mine",
  );
});

test.each([
  ["drivers: [serail]", /^pc\.yaml:2:11: drivers\[0\]: .*did you mean "serial"/],
  ["isa: [chip: uarts]", /^pc\.yaml:2:13: isa\[0\]\.chip: .*uart/],
  ["cmdline: pnp_reserve_irq=x", /^pc\.yaml:2:10: cmdline: pnp_reserve_irq=x: /],
  ["cmdline: dio.base=zz", /cmdline: dio\.base=zz: /],
])("%s is refused at its line", (body, message) => {
  expect(() => describePc(body)).toThrow(message);
});
