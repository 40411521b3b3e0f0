import { pnpDriver, pnpLayer } from "@plugbus/pnp-core";
import { encodeBiosNode, hexBytes, parseHexBytes } from "@plugbus/pnp-format";
import { pnpBios } from "@plugbus/pnpbios-protocol";
import { describe, expect, it } from "vitest";
import { boot, bootOn, buildPc, COM1, hasUartAt, outcomeOf, SERIAL } from "./rig.js";

const AT_COM1 = ["state = active", "io 0x3f8-0x3ff", "irq 4"];
const AT_COM2 = ["state = active", "io 0x2f8-0x2ff", "irq 3"];
const RUNNING = { ...SERIAL, current: COM1 };

const bootNodes = (nodes, options) => boot({ pnpbios: { nodes } }, options);
const setsIn = (calls) => calls.filter(([number]) => number === 2).map((args) => args[3]);

function rawNode(streams) {
  const empty = { allocated: [], possible: [], compatible: [] };
  const fields = { handle: 0, id: "TST0001", type: [8, 0x80, 0], flags: 3, ...empty, ...streams };
  return { hex: hexBytes(encodeBiosNode(fields)) };
}

function serialDriver(events) {
  return pnpDriver({
    name: "serial",
    ids: [{ id: "PNP0501" }],
    probe: (device) => events.push(`probe ${device.name} ${device.ports(0).start.toString(16)}`),
    async remove(device) {
      await Promise.resolve();
      events.push(`remove ${device.name}`);
    },
  });
}

describe("nodes", () => {
  it("keep all of 19 port ranges", async () => {
    const current = Array.from({ length: 19 }, (_, k) => ({
      io: `0x${(0x500 + 8 * k).toString(16)}`,
    }));
    const { lines } = await bootNodes({ id: "PNP0c02", current });
    expect(lines("00:00").slice(1)).toEqual(current.map(({ io }) => `io ${io}-${io}`));
  });

  it.each([0, 1, 2])("survive a BIOS that fails on node %i", async (failing) => {
    const nodes = [0, 1, 2].map((k) => ({
      id: "PNP0c02",
      fails: k === failing ? { get: 0x8f } : {},
    }));
    const { devices, log } = await bootNodes(nodes);
    expect(devices()).toEqual(["00:00", "00:01", "00:02"].toSpliced(failing, 1));
    expect(log()).toContain(
      `PnPBIOS: node 0${failing} is left out: get_dev_node: hardware error (status 0x8f)`,
    );
    expect(log()).toContain("PnPBIOS: 3 nodes reported by PnP BIOS; 2 recorded by driver");
  });

  it.each(["allocated", "possible", "compatible"])(
    "take a name from the %s stream",
    async (stream) => {
      const { lines } = await bootNodes(rawNode({ [stream]: [{ type: "name", text: "Widget" }] }));
      expect(lines("00:00", "name")).toEqual(["Widget"]);
    },
  );

  it("are added with what can be read of them, and their damage is logged", async () => {
    const { lines, log } = await bootNodes({ hex: "1200 00 41d00c02 088000 0300 222000 5100 47" });
    expect(lines("00:00")).toEqual(["state = active", "irq 5"]);
    expect(log()).toContain("PnPBIOS: node 00, byte 15: unknown tag 0x51, size 1");
  });

  it("keep others off the aliases of a 10-bit range", async () => {
    const fixed = { id: "TST0001", current: { io: { range: "0x2e8-0x2ef", fixed: true } } };
    const sets = [{ io: "0x42e8-0x42ef" }, { io: "0x4300-0x4307" }];
    const { control, lines } = await bootNodes([fixed, { id: "TST0002", options: { sets } }]);
    control("00:01", "auto");
    expect(lines("00:01")).toEqual(["state = active", "io 0x4300-0x4307"]);
  });
});

describe("setting a node", () => {
  it("that the BIOS answers with 0x85 is EIO, and the device stays inactive", async () => {
    const { control, lines, log } = await bootNodes({ ...SERIAL, fails: { set: 0x85 } });
    expect([control("00:00", "auto"), control("00:00", "activate")]).toEqual(["EIO", "EIO"]);
    expect(lines("00:00")[0]).toBe("state = disabled");
    expect(log().at(-1)).toContain("status 0x85");
  });

  it("with more values than it has descriptors is EIO", async () => {
    const { control, calls } = await bootNodes(SERIAL);
    control("00:00", "set io 0x3f8-0x3ff irq 4 dma 1");
    expect([control("00:00", "activate"), setsIn(calls)]).toEqual(["EIO", []]);
  });

  it("that is static never happens at run time", async () => {
    const events = [];
    const { kernel, fs, control, calls } = await bootNodes([
      { ...RUNNING, flags: "static" },
      { ...SERIAL, flags: "static" },
    ]);
    const commands = ["00:00 disable", "00:00 manual 1 dynamic", "00:01 activate", "00:01 auto"];
    const outcomes = commands.map((text) => control(text.slice(0, 5), text.slice(6)));
    const rewrite = () => fs.write("/proc/bus/pnp/00", fs.readBytes("/proc/bus/pnp/00"));
    expect([...outcomes, outcomeOf(rewrite)]).toEqual(Array(5).fill("EINVAL"));

    await kernel.modules.load(serialDriver(events));
    await kernel.suspend();
    await kernel.resume();
    await kernel.modules.unload("serial");
    expect(events).toEqual(["probe 00:00 3f8", "remove 00:00"]);
    expect(setsIn(calls)).toEqual([]);
  });

  it.each(["static", "dynamic"])("that is %s for the next boot shows only then", async (flags) => {
    const { pc, control, lines } = await bootNodes({ ...RUNNING, flags });
    expect(control("00:00", "manual 1 static")).toBe("ok");
    expect([lines("00:00"), hasUartAt(pc, 0x2f8)]).toEqual([AT_COM1, false]);
    pc.powerCycle();
    expect([(await bootOn(pc)).lines("00:00"), hasUartAt(pc, 0x2f8)]).toEqual([AT_COM2, true]);
  });

  it("for the next boot reaches another PC through the file", async () => {
    let text;
    const nvram = { load: () => text, save: (saved) => (text = saved) };
    const start = () => bootOn(buildPc({ pnpbios: { nodes: RUNNING } }, { nvram }).pc);
    (await start()).control("00:00", "manual 1 static");
    expect((await start()).lines("00:00")).toEqual(AT_COM2);
  });

  it("for the next boot is refused if it is dynamic only", async () => {
    const { control } = await bootNodes({ ...RUNNING, flags: "dynamic-only" });
    expect(control("00:00", "manual 1 static")).toBe("EINVAL");
  });
});

describe("pnpbios=", () => {
  it("off makes no call and takes no protocol number", async () => {
    const { calls, fs, log } = await bootNodes(SERIAL, { cmdline: "pnpbios=off" });
    expect([calls, fs.exists("/sys/devices/pnp1")]).toEqual([[], false]);
    expect(log()).toContain("PnPBIOS: Disabled");
  });

  it("no-curr lists next-boot data and never touches the current configuration", async () => {
    const { pc, control } = await bootNodes(RUNNING);
    control("00:00", "manual 1 static");
    const again = await bootOn(pc, { cmdline: "pnpbios=on,no-curr" });
    expect([again.control("00:00", "get"), again.control("00:00", "disable")]).toEqual([
      "ok",
      "EINVAL",
    ]);
    expect(again.lines("00:00")).toEqual(AT_COM2);
    expect(again.calls.filter((args) => args[3] === 1)).toEqual([]);
    expect(["00", "boot/00"].map((name) => again.fs.exists(`/proc/bus/pnp/${name}`))).toEqual([
      false,
      true,
    ]);
  });

  it("refuses an unknown word", async () => {
    await expect(bootNodes([], { cmdline: "pnpbios=of" })).rejects.toThrow("expected on, off");
  });
});

describe("/proc/bus/pnp", () => {
  it("lists the nodes and what the BIOS knows", async () => {
    const { fs } = await bootNodes({ ...RUNNING, handle: 0x1a });
    const read = (name) => fs.readText(`/proc/bus/pnp/${name}`);
    expect(read("devices")).toBe("1a\t0105d041\t07:00:02\t0080\n");
    expect(read("configuration_info")).toBe(
      "structure_revision 1\nnumber_of_CSNs 0\nISA_read_data_port 0x0\n",
    );
    expect(read("escd_info")).toBe("min_ESCD_write_size 4096\nESCD_size 4096\nNVRAM_base 0x0\n");
  });

  it("has the legacy resources only of a BIOS that keeps no ESCD", async () => {
    const file = "/proc/bus/pnp/legacy_device_resources";
    const plain = await boot({ pnpbios: { functions: [0, 1, 2, 9, 0x0a] } });
    expect(hexBytes(plain.fs.readBytes(file))).toBe("79 87");
    const { fs } = await boot({ pnpbios: {} });
    expect(() => fs.readBytes(file)).toThrow("status 0x8d");
  });

  it("has an ESCD of at most 32 KiB", async () => {
    const { fs } = await boot({ pnpbios: { escd: { size: 0xffff } } });
    expect(fs.readText("/proc/bus/pnp/escd_info")).toContain("\nESCD_size 32768\n");
  });

  it("tells of the cards that the BIOS numbered", async () => {
    const card = { id: "TST0001", devices: [{ id: "TST0002" }] };
    const { fs } = await boot({ pnpbios: {}, isapnp: [{ card, csn: 3 }] });
    expect(fs.readText("/proc/bus/pnp/configuration_info")).toContain(
      "number_of_CSNs 3\nISA_read_data_port 0x213\n",
    );
  });

  it("takes a node of the exact length, and nothing else", async () => {
    const { fs, pc, control } = await bootNodes(RUNNING);
    const write = (bytes) => outcomeOf(() => fs.write("/proc/bus/pnp/00", bytes));
    control("00:00", "manual 1 static");
    const node = fs.readBytes("/proc/bus/pnp/boot/00");
    expect([write(node.slice(1)), write(node.map(() => 0x79))]).toEqual(["EINVAL", "EINVAL"]);
    expect([write(node), hasUartAt(pc, 0x2f8)]).toEqual(["ok", true]);
  });

  it("reads and writes the ESCD", async () => {
    const { fs } = await bootNodes([]);
    const escd = parseHexBytes("1000 41434647 0002 00 000000 abcd 0000");
    fs.write("/proc/bus/pnp/escd", escd);
    expect(outcomeOf(() => fs.write("/proc/bus/pnp/escd", "not an ESCD at all"))).toBe("EINVAL");
    expect(fs.readBytes("/proc/bus/pnp/escd")).toEqual(escd);
    expect(fs.stat("/proc/bus/pnp/escd").mode).toBe(0o600);
  });

  it("gives EIO for the ESCD of a BIOS that has none", async () => {
    const { fs } = await boot({ pnpbios: { functions: [0, 1, 2] } });
    expect(outcomeOf(() => fs.readBytes("/proc/bus/pnp/escd"))).toBe("EIO");
  });

  it("gives EFBIG when a BIOS claims an ESCD of more than 32 KiB", async () => {
    const { pc } = buildPc({ pnpbios: {} });
    const call = (entry, args) => {
      const status = pc.host.bios.call(entry, args);
      if (args[0] === 0x41) args[2].set([0x01, 0x80]);
      return status;
    };
    const { fs } = await bootOn({ ...pc, host: { ...pc.host, bios: { call } } }, {});
    expect(outcomeOf(() => fs.readBytes("/proc/bus/pnp/escd"))).toBe("EFBIG");
  });
});

describe("docking", () => {
  const nodes = [
    { id: "PNP0c02" },
    { ...SERIAL, flags: "dock", name: "A longer node than the first" },
  ];

  it("adds and removes the station's devices within two seconds", async () => {
    const events = [];
    const { pc, kernel, devices, log, fs } = await boot(
      { pnpbios: { nodes, dock: { plugged: false, id: "TST0001", serial: 0x42 } } },
      { drivers: [serialDriver(events)] },
    );
    expect(devices()).toEqual(["00:00"]);
    pc.plug("dock");
    pc.host.clock.delay(2_000_000);
    expect(devices()).toEqual(["00:00", "00:01"]);
    expect([hasUartAt(pc, 0x3f8), fs.exists("/proc/bus/pnp/01")]).toEqual([true, true]);
    expect(log()).toContain("PnPBIOS: docked to 1007452/42/0");

    pc.unplug("dock");
    pc.host.clock.delay(2_000_000);
    await kernel.settle();
    expect(events).toEqual(["probe 00:01 3f8", "remove 00:01"]);
    expect([devices(), fs.exists("/proc/bus/pnp/01")]).toEqual([["00:00"], false]);
    expect(log().filter((line) => line.includes("failed"))).toEqual([]);
  });

  it("probes afresh when the station went and came back between two polls", async () => {
    const events = [];
    const { pc, kernel } = await boot(
      { pnpbios: { nodes, dock: {} } },
      { drivers: [serialDriver(events)] },
    );
    pc.unplug("dock");
    pc.plug("dock");
    await Promise.all([kernel.get(pnpBios).poll(), kernel.get(pnpBios).poll()]);
    expect(events).toEqual(["probe 00:01 3f8", "remove 00:01", "probe 00:01 3f8"]);
    expect(hasUartAt(pc, 0x3f8)).toBe(true);
  });

  it("is noticed on a BIOS that has no event function", async () => {
    const pnpbios = { nodes, dock: {}, functions: [0, 1, 2, 5] };
    const { pc, kernel, devices } = await boot({ pnpbios });
    pc.unplug("dock");
    await kernel.get(pnpBios).poll();
    expect(devices()).toEqual(["00:00"]);
  });

  it("is not polled for once the BIOS has refused, or the module has gone", async () => {
    const plain = await bootNodes(nodes);
    const docked = await boot({ pnpbios: { nodes, dock: {} } });
    await docked.kernel.modules.unload("pnpbios");
    expect(docked.kernel.get(pnpLayer).devices).toEqual([]);
    expect(docked.fs.exists("/proc/bus/pnp")).toBe(false);
    for (const { pc, calls } of [plain, docked]) {
      calls.length = 0;
      pc.host.clock.delay(10_000_000);
      expect(calls).toEqual([]);
    }
  });
});
