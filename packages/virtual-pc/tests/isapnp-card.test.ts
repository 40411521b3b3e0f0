import { compareIsolationOrder, encodeIdentifier, initiationKey } from "@plugbus/pnp-format";
import { corpusBytes, corpusTable, corpusText, hasCorpus } from "@plugbus/test-corpus";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { pcOf, serialCard, wireTo } from "./machines.js";

/** A PC whose first card has been isolated and is in Config. */
function configuring(written) {
  const pc = pcOf(written);
  const wire = wireTo(pc);
  wire.sendKey();
  wire.isolate(1);
  return { pc, wire, ...pc.host };
}

const cardWith = (...resources) => ({
  isapnp: [{ card: { id: "TST0001", devices: [{ id: "TST0002", resources }] } }],
});

describe("the state machine", () => {
  it("ignores everything until a whole, unbroken key arrives", () => {
    const pc = pcOf({ isapnp: [serialCard("a", 1)] });
    const wire = wireTo(pc);
    wire.sendKey(initiationKey().with(20, 0));
    wire.write(3, 0);
    expect(pc.isaPnpCard(0).state).toBe("wait-for-key");
    wire.sendKey();
    expect(pc.isaPnpCard(0).state).toBe("sleep");
  });

  it("isolates cards by their bits, whatever their slots", () => {
    fc.assert(
      fc.property(fc.uniqueArray(fc.nat(), { minLength: 1, maxLength: 6 }), (serials) => {
        const wire = wireTo(pcOf({ isapnp: serials.map((each) => serialCard(`c${each}`, each)) }));
        wire.sendKey();
        const expected = serials.map((each) => encodeIdentifier("TST0001", each));
        expect([...serials, "none"].map((_, index) => wire.isolate(index + 1))).toEqual([
          ...expected.sort(compareIsolationOrder),
          new Uint8Array(9),
        ]);
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  it("gives two cards with one identifier one number, and their chips then collide", () => {
    const { pc, wire, ports } = configuring({ isapnp: [serialCard("a", 7), serialCard("b", 7)] });
    expect([pc.isaPnpCard("a").csn, pc.isaPnpCard("b").csn]).toEqual([1, 1]);
    wire.write(0x60, 0x03, 0xf8);
    wire.write(0x30, 1);
    ports.read8(0x3fd);
    expect(pc.collisions()).toEqual([{ port: 0x3fd, devices: ["a.0", "b.0"] }]);
  });

  it("cannot be heard through a read port that a jumpered card answers", () => {
    const pc = pcOf({ isa: [{ name: "old", io: "0x210-0x217" }], isapnp: [serialCard("a", 1)] });
    wireTo(pc).sendKey();
    expect(wireTo(pc).isolate(0)).toEqual(new Uint8Array(9));
    expect(pc.collisions()).toEqual([{ port: 0x213, devices: ["old", "a"] }]);
    expect(wireTo(pc, 0x233).isolate(1)).toEqual(encodeIdentifier("TST0001", 1));
  });

  it("wins its read port from its own devices, until it goes to sleep", () => {
    const { pc, wire } = configuring({ isapnp: [serialCard("a", 1)] });
    wire.write(0x60, 0x02, 0x10);
    wire.write(0x30, 1);
    expect([wire.read(0x60), pc.collisions()]).toEqual([0x02, []]);
    wire.write(3, 2);
    expect(wire.read(0x60)).toBe(0);
  });

  it("carries on into the tags after isolation, and starts again at a wake", () => {
    const { wire } = configuring({ isapnp: [serialCard("a", 1)] });
    expect([wire.read(5), wire.read(4)]).toEqual([1, 0x0a]);
    wire.write(3, 1);
    expect(wire.read(4)).toBe(encodeIdentifier("TST0001", 1)[0]);
    wire.write(3, 2);
    expect(wire.read(6)).toBe(0xff);
  });

  it("resets settings, number and state each by its own bit", () => {
    const { pc, wire } = configuring({ isapnp: [serialCard("a", 1)] });
    wire.write(0x30, 1);
    const after = (bit) => {
      wire.write(2, bit);
      const { devices, csn, state } = pc.isaPnpCard(0);
      return [devices[0].active, csn, state];
    };
    expect([1, 4, 2].map(after)).toEqual([
      [false, 1, "config"],
      [false, 0, "config"],
      [false, 0, "wait-for-key"],
    ]);
  });

  it("serves a ROM that stops short, and then erased bytes", () => {
    const { wire } = configuring({ isapnp: [{ hex: "52 74 00 01 01 00 00 00 00 0a 10" }] });
    expect([wire.read(4), wire.read(4), wire.read(4)]).toEqual([0x0a, 0x10, 0xff]);
  });
});

describe("a logical device", () => {
  it("keeps any byte from 0x20 up, and cannot be selected if it is missing", () => {
    const { wire } = configuring({ isapnp: [serialCard("a", 1)] });
    expect([0x71, 0x73, 0x74, 0x75].map(wire.read)).toEqual([2, 2, 4, 4]);
    for (const register of [0x07, 0x1f, 0x20, 0x42, 0xff]) wire.write(register, 0xa5);
    expect([0x07, 0x1f, 0x20, 0x42, 0xff].map(wire.read)).toEqual([0, 0, 0xa5, 0xa5, 0xa5]);
  });

  it("answers only while active, and follows its registers", () => {
    const { pc, wire, ports, interrupts } = configuring({ isapnp: [serialCard("a", 1)] });
    const lines = [];
    for (const line of [3, 9]) interrupts.listen(line, () => lines.push(line));
    wire.write(0x60, 0x02, 0xf8);
    wire.write(0x70, 3);
    expect(ports.read8(0x2fd)).toBe(0xff);
    wire.write(0x30, 1);
    ports.write8(0x2fc, 0x08);
    ports.write8(0x2f9, 0x02);
    wire.write(0x61, 0xe8);
    wire.write(0x70, 9);
    expect([ports.read8(0x2fc), ports.read8(0x2ec), lines]).toEqual([0xff, 0x08, [3, 9]]);
    wire.write(0x30, 0);
    expect([ports.read8(0x2ec), pc.devices()[0].resources]).toEqual([0xff, []]);
  });

  it("takes its size and decode from the set that its bases fit", () => {
    const sets = [{ io: { range: "0x200-0x207", decode: 10 } }, { io: "0x300-0x31f" }];
    const { wire, ports } = configuring(cardWith({ sets }));
    wire.write(0x30, 1);
    wire.write(0x60, 0x02);
    expect([0x207, 0x208, 0x607].map(ports.read8)).toEqual([0, 0xff, 0]);
    wire.write(0x60, 0x03);
    expect([0x31f, 0x320, 0x700].map(ports.read8)).toEqual([0, 0xff, 0xff]);
  });

  it("answers the range check only while inactive", () => {
    const { wire, ports } = configuring({ isapnp: [serialCard("a", 1)] });
    wire.write(0x60, 0x03, 0xf8);
    const after = (register, value) => (wire.write(register, value), ports.read8(0x3fd));
    expect([after(0x31, 3), after(0x31, 2), after(0x31, 0)]).toEqual([0x55, 0xaa, 0xff]);
    expect([after(0x31, 2), after(0x30, 1)]).toEqual([0xaa, 0x60]);
  });

  it.each([
    [24, 0xd0000, 0x40, [0x0d, 0x00]],
    [32, 0xe0000000, 0x76, [0xe0, 0, 0, 0]],
  ])("maps %d-bit memory, whose contents follow it", (bits, base, register, bytes) => {
    const mem = { min: `0x${base.toString(16)}`, max: `0x${(base + 0x4000).toString(16)}`, bits };
    const { wire, memory } = configuring(
      cardWith({ mem: { ...mem, align: "0x4000", size: "0x4000" } }),
    );
    wire.write(register, ...bytes);
    wire.write(0x30, 1);
    memory.write(base + 0x3fff, Uint8Array.of(7, 8));
    expect([...memory.read(base + 0x3fff, 2)]).toEqual([7, 0xff]);
    wire.write(register + (bits === 24 ? 1 : 2), 0x40);
    expect([...memory.read(base, 1), ...memory.read(base + 0x7fff, 1)]).toEqual([0xff, 7]);
  });

  it("runs from power-on as a BIOS left it, but not when it is plugged in later", () => {
    const devices = [{ logical: 0, active: { io: "0x2f8", irq: 3 } }];
    const pc = pcOf({ isapnp: [serialCard("a", 1, { csn: 4, devices })] });
    const wire = wireTo(pc);
    wire.sendKey();
    wire.write(3, 4);
    expect([pc.host.ports.read8(0x2fd), wire.read(0x70), wire.read(0x30)]).toEqual([0x60, 3, 1]);
    pc.unplug("a");
    pc.plug("a");
    expect([pc.host.ports.read8(0x2fd), pc.isaPnpCard("a").csn]).toEqual([0xff, 0]);
    pc.powerCycle();
    expect([pc.host.ports.read8(0x2fd), pc.isaPnpCard("a").csn]).toEqual([0x60, 4]);
  });
});

describe.skipIf(!hasCorpus)("real cards", () => {
  it("answer every read in Linux's port trace as it was captured", () => {
    const { ports } = pcOf({ isapnp: [{ rom: "dlink-de220p.bin" }] }).host;
    const trace = corpusText("linux", "port-trace-dlink-de220p.txt");
    const accesses = [...trace.matchAll(/^([RW]) (\w+) (\w\w)$/gm)];
    const replayed = accesses.map(([line, direction, port, value]) => {
      if (direction === "W") return (ports.write8(parseInt(port, 16), parseInt(value, 16)), line);
      return `R ${port} ${ports.read8(parseInt(port, 16)).toString(16).padStart(2, "0")}`;
    });
    expect(accesses.length).toBeGreaterThan(800);
    expect(replayed).toEqual(accesses.map(([line]) => line));
  });

  it.each(corpusTable("roms", "index.tsv"))("serve $file as it is", (row) => {
    const rom = corpusBytes("roms", row.file).subarray(Number(row["identifier offset"]));
    const { wire } = configuring({ isapnp: [{ rom: row.file }] });
    wire.write(3, 1);
    expect(rom.map(() => wire.read(4))).toEqual(rom);
  });

  it("open the wavetable ports that the AWE64's ROM leaves out", () => {
    const { wire, ports } = configuring({ isapnp: [{ rom: "creative-ct4520.bin" }] });
    wire.write(7, 2);
    wire.write(0x60, 0x06, 0x20, 0x0a, 0x20, 0x0e, 0x20);
    wire.write(0x30, 1);
    ports.write16(0xe22, 7 << 5);
    expect(ports.read16(0xe20)).toBe(0x0c);
  });
});
