import { isaPnpProtocol, IsaPnpTraceDecoder } from "@plugbus/isapnp-protocol";
import { protocolSuite } from "@plugbus/pnp-core/testing";
import { formatResource, hexBytes } from "@plugbus/pnp-format";
import { describe, expect, test } from "vitest";
import { card, device, dma, irq, ports, poweredOn, rom, scanned, set } from "./rig.js";

const RANGE_CHECK = 0x02;
const serial = (number, flags = 0) =>
  rom("TST0100", number, device("PNP0501", flags), ports(0x300, 8, { max: 0x318 }), irq(5, 7, 10));
const twoSets = rom(
  "TST0200",
  1,
  device("TST0001", RANGE_CHECK),
  ...[set, ports(0x220, 16), irq(5), dma(1), dma(5)],
  ...[set, ports(0x240, 16), irq(2), dma(3)],
);
const anyDriver = { name: "any", ids: [{ id: "ANYDEVS" }] };
const shown = (resources) => resources.map(formatResource).join(", ");
const names = ({ layer }) => layer.devices.map(({ name }) => name);

describe("the shared protocol suite", () => {
  const makeRig = () => {
    const { pc, kernel } = poweredOn([twoSets]);
    const hardware = () => pc.devices()[0].resources;
    return { kernel, module: isaPnpProtocol, id: "TST0001", hardware };
  };
  for (const { name, run } of protocolSuite(makeRig)) test(name, run);
});

describe("the read port", () => {
  const onPort = { name: "old", chip: "dio", io: "0x210-0x217" };

  test("is 0x213, and is held with the write port only while there are cards", () => {
    const ioports = (isapnp) => scanned({ isapnp }).kernel.fs.readText("/proc/ioports");
    expect(ioports([card(serial(1))])).toContain("0213-0213 : ISAPnP\n0a79-0a79 : isapnp write\n");
    expect(ioports([])).not.toMatch(/isapnp/i);
  });

  test("avoids what is reserved, without touching it", () => {
    const touched = new Set();
    const { isapnp } = scanned(
      { isapnp: [card(serial(1))] },
      {
        commandLine: "pnp_reserve_io=0x210,0x30",
        prepare: ({ pc }) => pc.on("access", ({ port }) => touched.add(port)),
      },
    );
    expect([isapnp.readPort, [...touched]]).toEqual([0x253, [0x279, 0xa79, 0x253]]);
  });

  test("moves on when a jumpered card answers there", () => {
    const machine = scanned({ isa: [onPort], isapnp: [card(serial(1)), card(serial(2))] });
    expect([machine.isapnp.readPort, names(machine)]).toEqual([0x233, ["00:01.00", "00:02.00"]]);
    expect(machine.log().join("\n")).toContain("another device answers at 0x213");
  });

  test("moves when a jumpered card is plugged in under it, and drivers keep their devices", () => {
    const { pc, isapnp, layer } = scanned({
      isa: [{ ...onPort, plugged: false }],
      isapnp: [card(serial(1))],
    });
    layer.addDriver(anyDriver);
    const [before] = layer.devices;
    pc.plug("old");
    isapnp.rescan();
    expect([isapnp.readPort, before.node.state]).toEqual([0x233, "bound"]);
  });

  test("is never given to a device, though a device's alias may cover the write port", () => {
    const tags = [device("TST0001"), ports(0x210, 16, { max: 0x270, align: 0x60, decode: 10 })];
    const { write, read } = scanned({ isapnp: [card(rom("TST0100", 1, ...tags))] });
    write("00:01.00", "auto");
    expect(read("00:01.00")).toContain("io 0x270-0x27f");
  });

  test("being nowhere free is reported", () => {
    const machine = scanned(
      { isapnp: [card(serial(1))] },
      { commandLine: "pnp_reserve_io=0x200,0x200" },
    );
    expect(machine.log().join("\n")).toContain("no read port is free");
  });
});

describe("parameters", () => {
  const running = {
    isapnp: [
      card(serial(1), { csn: 7, devices: [{ logical: 0, active: { io: "0x310", irq: 7 } }] }),
    ],
  };

  test("noisapnp touches no port, and registers no protocol", () => {
    const accesses = [];
    const prepare = ({ pc }) => pc.on("access", (access) => accesses.push(access));
    const { layer, isapnp } = scanned(running, { commandLine: "noisapnp", prepare });
    expect([accesses, layer.protocols, isapnp]).toEqual([[], [], undefined]);
  });

  test("isapnp= names the read port, and the cards are still isolated", () => {
    const machine = scanned(running, { commandLine: "isapnp=0x270" });
    expect([machine.isapnp.readPort, names(machine)]).toEqual([0x273, ["00:01.00"]]);
  });

  test("isapnp= can reset the cards, and leave out their list", () => {
    const { read, log } = scanned(running, { commandLine: "isapnp=0,1,0" });
    expect(read("00:01.00")).toBe("state = disabled\n");
    expect(log().join("\n")).not.toContain("card '");
  });

  test.each([
    ["isapnp=0x100", "expected a read port from 0x203 to 0x3ff"],
    ["isapnp=0x273 pnp_reserve_io=0x270,8", "the read port 0x273 is held by pnp_reserve_io"],
  ])("%s is refused", (commandLine, message) => {
    expect(() => scanned(running, { commandLine })).toThrow(message);
  });

  test("without them, a card that the BIOS numbered and activated keeps running", () => {
    const { read, pc } = scanned(running);
    expect(read("00:01.00")).toBe("state = active\nio 0x310-0x317\nirq 7\n");
    expect(pc.isaPnpCard(0)).toMatchObject({ csn: 1, state: "wait-for-key" });
  });
});

describe("registers", () => {
  const registers = ({ kernel }, from, length) =>
    hexBytes(kernel.fs.readBytes("/proc/bus/isapnp/01/00").subarray(from, from + length));
  const activated = (...tags) => {
    const machine = scanned({ isapnp: [card(rom("TST0100", 1, device("TST0001"), ...tags))] });
    machine.write("00:01.00", "auto");
    return machine;
  };
  const memory = (type, min, size, flags) => ({ type, min, max: min, align: 0x100, size, flags });

  test("24-bit memory gets its base, width and length", () => {
    const machine = activated(memory("memory24", 0xd0000, 0x8000, 0x08));
    expect(registers(machine, 0x40, 5)).toBe("0d 00 02 ff 80");
    expect(shown(machine.pc.devices()[0].resources)).toBe("mem 0xd0000-0xd7fff");
  });

  test("32-bit memory goes to its own registers, and is read back from them", () => {
    const machine = activated(
      memory("memory32", 0xe000_0000, 0x1_0000, 0x18),
      memory("memory32", 0xf000_0000, 0x1000, 0),
    );
    expect(registers(machine, 0x76, 9)).toBe("e0 00 00 00 06 ff ff 00 00");
    expect(registers(machine, 0x80, 4)).toBe("f0 00 00 00");
    machine.write("00:01.00", "get");
    expect(shown(machine.layer.devices[0].resources)).toBe(
      "mem 0xe0000000-0xe000ffff, mem 0xf0000000-0xf0000fff",
    );
  });

  test("an IRQ gets a trigger type that the device offers", () => {
    expect(registers(activated({ ...irq(11), flags: 0x08 }), 0x70, 2)).toBe("0b 01");
  });

  test("nothing is left of an earlier set", () => {
    const machine = scanned({ isapnp: [card(twoSets)] });
    for (const number of [0, 1]) machine.write("00:01.00", `manual ${number} dynamic`);
    expect(registers(machine, 0x70, 6)).toBe("09 02 00 02 03 04");
  });

  test.each(["irq 99", "irq 3 irq 4 irq 6", "mem 0xd0010-0xd00ff", "bus 1"])(
    "%s fits none, and leaves the device off",
    (values) => {
      const { write, pc } = scanned({ isapnp: [card(serial(1))] });
      write("00:01.00", `set ${values}`);
      expect(() => write("00:01.00", "activate")).toThrow(/no register that can hold/);
      expect(pc.isaPnpCard(0).devices[0].active).toBe(false);
    },
  );
});

test.each([
  ["steps around a jumpered card that nobody declared", RANGE_CHECK, "io 0x308-0x30f"],
  ["is not tried on a device that lacks it", 0, "io 0x300-0x307"],
])("the range check %s", (_, flags, expected) => {
  const isa = [{ chip: "dio", io: "0x300-0x307" }];
  const { write, read } = scanned({ isa, isapnp: [card(serial(1, flags))] });
  write("00:01.00", "auto");
  expect(read("00:01.00")).toContain(expected);
});

describe("unusual cards", () => {
  test("two with one identifier appear as one, and both obey", () => {
    const machine = scanned({ isapnp: [card(serial(1)), card(serial(1))] });
    machine.write("00:01.00", "auto");
    expect(names(machine)).toEqual(["00:01.00"]);
    expect([0, 1].map((at) => machine.pc.isaPnpCard(at).devices[0].active)).toEqual([true, true]);
  });

  test("one without any device is reported, and hides no other", () => {
    const blank = Uint8Array.of(...serial(1).subarray(0, 9), 0xff, 0xff, 0xff);
    const { isapnp, layer } = scanned({ isapnp: [card(blank), card(serial(2))] });
    expect(isapnp.damaged.map(({ problem }) => problem)).toEqual([
      expect.stringContaining("no tag"),
    ]);
    expect(layer.cards.map((found) => found.serial)).toEqual([2]);
  });

  test("random damage to a card never stops the scan or costs its neighbour", () => {
    let seed = 7;
    const next = (limit) => (seed = (seed * 48271) % 0x7fffffff) % limit;
    for (let round = 0; round < 200; round++) {
      const bytes = twoSets.slice();
      for (let hits = 1 + next(4); hits > 0; hits--) bytes[next(bytes.length)] = next(256);
      const { layer, isapnp } = scanned([bytes, serial(1)]);
      layer.findDevice("PNP0501").activate();
      layer.addDriver(anyDriver);
      expect(layer.cards.length + isapnp.damaged.length).toBe(2);
      for (const { node } of layer.devices)
        expect(node.probeError?.cause?.name).not.toBe("TypeError");
    }
  });
});

describe("cards that come and go", () => {
  function running(driver = anyDriver) {
    const machine = scanned({
      isapnp: [
        card(serial(1), { name: "first" }),
        card(serial(3), { name: "second", plugged: false }),
      ],
    });
    machine.layer.addDriver(driver);
    const bySerial = () =>
      machine.layer.devices.map(({ name, card, node }) => [name, card.serial, node.state]);
    return { ...machine, bySerial };
  }

  test("a new card gets the next number, though it wins isolation, and moves nobody", () => {
    const { pc, isapnp, bySerial, read } = running();
    const before = read("00:01.00");
    pc.plug("second");
    isapnp.rescan();
    expect(bySerial()).toEqual([
      ["00:01.00", 1, "bound"],
      ["00:02.00", 3, "bound"],
    ]);
    expect(read("00:01.00")).toBe(before);
  });

  test("a pulled card is unbound and removed, and the last takes the read port along", () => {
    const { pc, isapnp, bySerial, kernel } = running();
    pc.unplug("first");
    isapnp.rescan();
    expect([bySerial(), isapnp.readPort, kernel.fs.list("/proc/bus/isapnp")]).toEqual([
      [],
      undefined,
      [],
    ]);
    pc.plug("second");
    isapnp.rescan();
    expect(bySerial()).toEqual([["00:01.00", 3, "bound"]]);
  });

  test("a card that was out and in again between two scans is set up anew", () => {
    const { pc, isapnp } = running();
    pc.unplug("first");
    pc.plug("first");
    isapnp.rescan();
    expect(pc.isaPnpCard("first").devices[0].active).toBe(true);
  });

  test("scans take turns while a driver is slow to let go", async () => {
    const { pc, isapnp, bySerial } = running({ ...anyDriver, remove: async () => {} });
    pc.unplug("first");
    const scans = [isapnp.rescan()];
    pc.plug("second");
    await Promise.all([...scans, isapnp.rescan(), isapnp.rescan()]);
    expect(bySerial()).toEqual([["00:01.00", 3, "bound"]]);
  });

  test("activating a card that has gone unnoticed is EIO", () => {
    const { pc, write } = scanned({ isapnp: [card(serial(1), { name: "first" })] });
    pc.unplug("first");
    expect(() => write("00:01.00", "auto")).toThrow("card 1 does not answer");
  });

  test("a card that lost power during suspend gets its number and settings back", () => {
    const { pc, kernel, layer } = running();
    kernel.suspend();
    pc.powerCycle();
    kernel.resume();
    expect(shown(pc.devices()[0].resources)).toBe(shown(layer.devices[0].resources));
  });
});

test("the trace of a scan and an activation decodes into named operations", () => {
  const operations = [];
  const decoder = new IsaPnpTraceDecoder((operation) => operations.push(operation));
  const prepare = ({ pc }) => pc.on("access", (access) => expect(decoder.push(access)).toBe(true));
  const { write } = scanned({ isapnp: [card(serial(0x1234))] }, { prepare });
  write("00:01.00", "auto");
  const texts = operations.map(({ text }) => text);
  expect(texts.slice(5, 9)).toEqual([
    "wake all unnumbered cards",
    "set the read port to 0x213",
    "isolate: TST0100, serial 0x00001234",
    "give the card number 1",
  ]);
  expect(texts.slice(-6, -1)).toEqual([
    "set io 0 base high to 0x03",
    "set io 0 base low to 0x00",
    "set irq 0 line to 0x05",
    "set irq 0 type to 0x02",
    "activate",
  ]);
  expect(operations.find(({ kind }) => kind === "resource-data").bytes).toEqual(serial(0x1234));
});
