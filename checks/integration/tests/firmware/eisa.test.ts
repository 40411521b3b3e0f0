import {
  eisaBus,
  eisaBusModule,
  eisaDriver,
  eisaRegionIndex,
  virtualRootModule,
} from "@plugbus/eisa-bus";
import { pcResources } from "@plugbus/pc-resources";
import { describe, expect, it } from "vitest";
import { buildPc, kernelOn, outcomeOf } from "./rig.js";

const SERVER = {
  mainboard: "TST0001",
  slots: [
    { slot: 1, id: "TCM5920" },
    { slot: 2, id: "TCM5970", enabled: false },
    { slot: 10, id: "TCM5970" },
  ],
};

async function boot(eisa, { cmdline = "", drivers = [], names, taken } = {}) {
  const { pc, description } = buildPc({ eisa });
  const rig = kernelOn(pc.host, cmdline);
  if (taken) rig.kernel.get(pcResources).reserve({ kind: "io", start: taken, size: 1 });
  await rig.kernel.boot([virtualRootModule({ roots: description.eisa.roots, names }), ...drivers]);
  const cards = () => [...rig.kernel.get(eisaBus).bus.devices()];
  return { ...rig, pc, cards, names: () => cards().map(({ name }) => name) };
}

function networkDriver(events) {
  return eisaDriver({
    name: "net",
    ids: [
      { id: "tcm5920", data: 10 },
      { id: "TCM5970", data: 100 },
    ],
    probe(device, row) {
      device.ports(0, 0, 0x20);
      events.push(`${device.name} at ${row.data}`);
    },
    remove: (device) => events.push(`${device.name} removed`),
  });
}

describe("an EISA driver", () => {
  it("binds enabled cards, gets its row's data, and claims inside the card's region", async () => {
    const events = [];
    const names = new Map([["TCM5920", "Network card"]]);
    const { fs } = await boot(SERVER, { drivers: [networkDriver(events)], names });
    expect(events).toEqual(["00:01 at 10"]);
    expect(fs.readText("/proc/ioports")).toContain("1000-10ff : Network card\n  1000-101f : net\n");
    expect(fs.readText("/proc/ioports")).toContain("2c00-2cff : EISA device TCM5970\n");
  });

  it("follows the forced flags, of which disabling wins", async () => {
    const events = [];
    const cmdline = "eisa_bus.enable_dev=1,2 eisa_bus.disable_dev=1";
    await boot(SERVER, { cmdline, drivers: [networkDriver(events)] });
    expect(events).toEqual(["00:02 at 100"]);
  });

  it("loads by modalias", async () => {
    const { kernel } = await boot(SERVER);
    kernel.modules.add(networkDriver([]));
    expect(await kernel.modules.loadAlias("eisa:sTCM5920")).toEqual(["net"]);
  });

  it("cannot claim beyond a region", async () => {
    const outcomes = [];
    const probe = (device) => {
      const tries = [[4], [0, 0xf8, 0x10], [0, -1, 1], [3, 0x88]];
      outcomes.push(...tries.map((args) => outcomeOf(() => device.ports(...args))));
    };
    await boot(SERVER, { drivers: [eisaDriver({ name: "x", ids: [{ id: "TCM5920" }], probe })] });
    expect(outcomes).toEqual(["EINVAL", "EINVAL", "EINVAL", "ok"]);
  });

  it("finds the region of a port", () => {
    const ports = [0x1000, 0x14ff, 0x1800, 0xfc80, 0x1100];
    expect(ports.map(eisaRegionIndex)).toEqual([0, 1, 2, 3, undefined]);
  });
});

describe("roots", () => {
  const second = { base: 0x8000, slotCount: 2, dmaMask: 0xff_ffff };

  it("have their own base, slot count, DMA mask and forced flags", async () => {
    const roots = [{ slotCount: 1 }, { ...second, forceProbe: true }];
    const { cards } = await boot({ ...SERVER, roots }, { cmdline: "eisa_bus.disable_dev=0x102" });
    expect(cards().map(({ path, data }) => [path, data.base, data.dmaMask, data.enabled])).toEqual([
      ["/devices/platform/eisa.0/00:00", 0, 0xffff_ffff, true],
      ["/devices/platform/eisa.0/00:01", 0x1000, 0xffff_ffff, true],
      ["/devices/platform/eisa.1/01:02", 0xa000, 0xff_ffff, false],
    ]);
  });

  it("are withdrawn singly when they have no mainboard", async () => {
    const { fs, names } = await boot({ ...SERVER, roots: [second, { slotCount: 1 }] });
    expect(names()).toEqual(["00:00", "00:01"]);
    expect(fs.list("/sys/bus/platform/devices")).toEqual(["eisa.1"]);
  });

  it("name slots past 9 in upper-case hex", async () => {
    expect((await boot({ ...SERVER, roots: { slotCount: 15 } })).names()).toContain("00:0A");
  });

  it("are refused if they overlap or do not fit, and free their range when disposed", async () => {
    const { kernel, fs } = kernelOn(buildPc({ eisa: SERVER }).pc.host);
    await kernel.modules.load(eisaBusModule);
    const before = fs.readText("/proc/ioports");
    const parent = kernel.addDevice({ name: "bridge" });
    const add = (options) => kernel.get(eisaBus).addRoot(kernel, { parent, ...options });
    const first = add({});
    const misfits = [{ base: 0x9000 }, { base: 0x9800, slotCount: 1 }];
    expect(misfits.map((options) => outcomeOf(() => add(options)))).toEqual(["EINVAL", "EINVAL"]);
    expect(outcomeOf(() => add(second))).toBe("EBUSY");
    await first.dispose();
    expect(fs.readText("/proc/ioports")).toBe(before);
    expect(add({}).busNumber).toBe(0);
  });
});

describe("probing", () => {
  it("skips a slot whose ports are taken, and holds none of its regions", async () => {
    const { names, log, fs } = await boot(SERVER, { taken: 0x1800 });
    expect(names()).toEqual(["00:00", "00:02"]);
    expect(log()).toContain("platform eisa.0: Cannot allocate resource for EISA slot 1");
    expect(fs.readText("/proc/ioports")).not.toContain("1000-10ff");
  });

  it("goes past a taken mainboard range only when forced", async () => {
    const plain = await boot(SERVER, { taken: 0xc80 });
    expect(plain.names()).toEqual([]);
    expect(plain.log()).toContain("platform eisa.0: EISA: Cannot allocate resource for mainboard");
    const forced = await boot(SERVER, { taken: 0xc80, cmdline: "virtual_root.force_probe=1" });
    expect(forced.names()).toEqual(["00:01", "00:02"]);
  });

  it("finds a VLB card only with the priming write", async () => {
    const eisa = { mainboard: "TST0001", slots: { slot: 3, id: "TST7756", needsPriming: true } };
    expect((await boot(eisa)).names()).toEqual(["00:00"]);
    const { cards, log } = await boot(eisa, { cmdline: "eisa_bus.vlb_priming=1" });
    expect(cards().map(({ data }) => data.id)).toEqual(["TST0001", "TST7756"]);
    expect(log()).toContain("platform eisa.0: EISA: Detected 1 card");
  });

  it("follows a card that is pulled and put back, and leaks nothing at unload", async () => {
    const events = [];
    const { kernel, pc, fs, names } = await boot(SERVER, { drivers: [networkDriver(events)] });
    const ports = fs.readText("/proc/ioports");
    pc.unplug("eisa1");
    await kernel.get(eisaBus).rescan();
    expect(fs.readText("/proc/ioports")).not.toContain("1000-10ff");
    pc.plug("eisa1");
    await kernel.get(eisaBus).rescan();
    expect(fs.readText("/proc/ioports")).toBe(ports);
    await kernel.modules.unload("virtual_root");
    expect(events).toEqual(["00:01 at 10", "00:01 removed", "00:01 at 10", "00:01 removed"]);
    expect(names()).toEqual([]);
    expect(fs.readText("/proc/ioports")).not.toContain("EISA");
  });
});
