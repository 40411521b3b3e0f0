import { describe, expect, it } from "vitest";
import { chipProblem } from "../src/index.js";
import { pcOf, serialCard, wireTo } from "./machines.js";

const uart = (name, io, more = {}) => ({ name, chip: "uart", io, irq: 4, ...more });
const com1 = uart("com1", "0x3f8-0x3ff");

function watch(pc, event) {
  const seen = [];
  pc.on(event, (each) => seen.push(each));
  return seen;
}

function enableReceiveInterrupt({ host: { ports } }, base = 0x3f8) {
  ports.write8(base + 4, 0x08);
  ports.write8(base + 1, 0x01);
}

describe("the port bus", () => {
  it("reads all ones where nothing answers", () => {
    const { ports } = pcOf({}).host;
    expect([ports.read8(0x300), ports.read16(0xffff), ports.read32(0x300)]).toEqual([
      0xff, 0xffff, 0xffffffff,
    ]);
  });

  it("splits wide accesses to byte registers, low byte first", () => {
    const { ports } = pcOf({ isa: [{ chip: "dio", io: "0x300-0x307" }] }).host;
    ports.write32(0x300, 0x07332211);
    expect([ports.read16(0x301), ports.read32(0x306)]).toEqual([0x3322, 0xffffd100]);
  });

  it("moves words whole through a 16-bit register", () => {
    const { ports } = pcOf({ isa: [{ chip: "ne2000", io: "0x300-0x31f" }] }).host;
    const startRemote = (command) => {
      ports.write32(0x308, 0x00044000);
      ports.write8(0x300, command);
    };
    ports.write8(0x30e, 0x49);
    startRemote(0x12);
    ports.write32(0x310, 0xdeadbeef);
    startRemote(0x0a);
    expect([ports.read16(0x310), ports.read16(0x310)]).toEqual([0xbeef, 0xdead]);
  });

  it("answers at aliases only with 10-bit decode", () => {
    const { ports } = pcOf({ isa: [com1, uart("com2", "0x2f8-0x2ff", { decode: 16 })] }).host;
    ports.write8(0x43ff, 0x12);
    ports.write8(0x42ff, 0x12);
    expect([ports.read8(0x3ff), ports.read8(0x2ff)]).toEqual([0x12, 0]);
  });

  it("lets two devices fight over a port, and reports the pair once", () => {
    const pc = pcOf({ isa: [com1, { name: "relays", chip: "dio", io: "0x7f8-0x7ff" }] });
    const collisions = watch(pc, "collision");
    pc.host.ports.write8(0x3ff, 0x9f);
    expect(collisions).toEqual([]);
    expect([pc.host.ports.read8(0x7ff), pc.host.ports.read8(0x7ff)]).toEqual([0x91, 0x91]);
    expect(collisions).toEqual([{ port: 0x7ff, devices: ["com1", "relays"] }]);
    expect(pc.collisions()).toEqual(collisions);
  });

  it("finds no fault in cards and a printer port sharing 0x279", () => {
    const lpt2 = { chip: "parallel", io: "0x278-0x27a" };
    const pc = pcOf({ isa: [lpt2], isapnp: [serialCard("a", 1), serialCard("b", 2)] });
    const wire = wireTo(pc);
    wire.sendKey();
    wire.isolate(1);
    expect([pc.isaPnpCard("a").csn, pc.collisions()]).toEqual([1, []]);
  });

  it("gives a chip that is wired to the address lines its registers in any window", () => {
    const { ports } = pcOf({ isa: [{ chip: "floppy", io: "0x3f2-0x3f5" }] }).host;
    ports.write8(0x3f2, 0x0c);
    expect(ports.read8(0x3f4)).toBe(0x80);
  });

  it("traces each access with who answered, until the listener is disposed", () => {
    const pc = pcOf({ isa: [com1] });
    const trace = [];
    const listening = pc.on("access", (access) => trace.push(access));
    pc.host.clock.delay(7);
    pc.host.ports.write16(0x3ff, 0x1234);
    pc.host.ports.read8(0x100);
    listening[Symbol.dispose]();
    pc.host.ports.read8(0x100);
    expect(trace).toEqual([
      { direction: "write", port: 0x3ff, width: 16, value: 0x1234, time: 7, devices: ["com1"] },
      { direction: "read", port: 0x100, width: 8, value: 0xff, time: 7, devices: [] },
    ]);
  });
});

describe("interrupts", () => {
  it("arrive on line 9 from a jumper on 2", () => {
    const pc = pcOf({ isa: [{ ...com1, irq: 2 }] });
    const lines = [];
    for (const line of [2, 9]) pc.host.interrupts.listen(line, () => lines.push(line));
    enableReceiveInterrupt(pc);
    pc.act("com1", "send", ["x"]);
    expect(lines).toEqual([9]);
  });

  it("wait for the access to end, and never nest", () => {
    const pc = pcOf({ isa: [com1] });
    const { ports, interrupts } = pc.host;
    const order = [];
    ports.write8(0x3fc, 0x08);
    pc.on("access", ({ port }) => order.push(port));
    interrupts.listen(4, () => {
      order.push("enter");
      if (order.length < 3) ports.write8(0x3f8, 0);
      order.push("leave");
    });
    ports.write8(0x3f9, 0x02);
    expect(order).toEqual([0x3f9, "enter", 0x3f8, "leave", "enter", "leave"]);
  });

  it("end in a report when a handler raises its own line for ever", () => {
    const pc = pcOf({ isa: [com1] });
    const storms = watch(pc, "storm");
    pc.host.interrupts.listen(4, () => pc.host.ports.write8(0x3f8, 0));
    pc.host.ports.write16(0x3fb, 0x0803);
    pc.host.ports.write8(0x3f9, 0x02);
    expect(storms).toEqual([{ line: 4 }]);
  });

  it("carry on after a handler throws", () => {
    const pc = pcOf({ isa: [com1] });
    pc.host.interrupts.listen(4, () => {
      throw new Error(`got ${pc.host.ports.read8(0x3f8)}`);
    });
    enableReceiveInterrupt(pc);
    expect(() => pc.act("com1", "send", ["a"])).toThrow("got 97");
    expect(() => pc.act("com1", "send", ["b"])).toThrow("got 98");
  });

  it("keep a shared line high until its last device lets go", () => {
    const pc = pcOf({ isa: [com1, uart("com3", "0x3e8-0x3ef")] });
    const levels = watch(pc, "interrupt");
    for (const base of [0x3f8, 0x3e8]) enableReceiveInterrupt(pc, base);
    for (const name of ["com1", "com3"]) pc.act(name, "send", ["x"]);
    pc.host.ports.read8(0x3f8);
    expect(levels).toEqual([{ line: 4, level: true }]);
    pc.unplug("com3");
    expect(levels.at(-1)).toEqual({ line: 4, level: false });
  });
});

describe("the clock", () => {
  it("runs timers at their time and in order, but not cancelled ones", () => {
    const { clock } = pcOf({}).host;
    const ran = [];
    const set = (name, after) => clock.schedule(after, () => ran.push(`${name}@${clock.now()}`));
    set("late", 30);
    set("first", 10);
    set("second", 10);
    set("cancelled", 5)[Symbol.dispose]();
    clock.schedule(12, () => set("nested", 1));
    clock.delay(20);
    expect([ran, clock.now()]).toEqual([["first@10", "second@10", "nested@13"], 20]);
  });

  it.each([-1, NaN, Infinity])("refuses to wait for %d", (time) => {
    expect(() => pcOf({}).host.clock.delay(time)).toThrow(/cannot wait/);
  });
});

describe("memory", () => {
  it("has 640 KiB of RAM and nothing above it", () => {
    const { memory } = pcOf({}).host;
    memory.write(0x3ff, Uint8Array.of(1, 2));
    memory.write(0x9ffff, Uint8Array.of(3, 4));
    expect([...memory.read(0x3fe, 4), ...memory.read(0x9ffff, 2)]).toEqual([0, 1, 2, 0, 3, 0xff]);
  });
});

describe("choosing chips", () => {
  it("names the device and the cause of a bad choice", () => {
    expect(() => pcOf({ isa: [{ ...com1, chip: "8250" }] })).toThrow(/^com1: there is no chip/);
    expect(() => pcOf({ isa: [{ name: "lan", chip: "ne2000", io: "0x300-0x307" }] })).toThrow(
      "lan: chip ne2000 has 32 ports, but io 0x300-0x307 gives it 8; write 0x300-0x31f",
    );
    expect(chipProblem({ name: "ne2000", options: { address: "1" } })).toMatch(/six bytes/);
    expect(chipProblem({ name: "ne2000", options: {} })).toBeUndefined();
  });

  it("has an unmodelled card read 0, and one without a chip nothing", () => {
    const { ports } = pcOf({ isa: [{ io: "0x300" }, { io: "0x310", chip: "none" }] }).host;
    expect([ports.read8(0x300), ports.read8(0x310)]).toEqual([0, 0xff]);
  });

  it("takes a user's own model", () => {
    const create = () => ({ read8: (_, offset) => 40 + offset, write8() {}, reset() {} });
    const chips = [{ name: "mine", ids: [], windows: [4], create }];
    const pc = pcOf({ isa: [{ chip: "mine", io: "0x300-0x303" }] }, { chips });
    expect(pc.host.ports.read8(0x302)).toBe(42);
  });

  it("says what there is when a device, chip or action is not found", () => {
    const pc = pcOf({ isa: [com1] });
    expect(() => pc.chip("com2", "uart")).toThrow('no device "com2"; choose from com1');
    expect(() => pc.chip("com1", "dio")).toThrow("com1 has no dio chip; it has uart");
    expect(() => pc.act("com1", "toString")).toThrow("it has send, sent, break");
    expect(() => pc.act("com1", "send")).toThrow("usage: send TEXT...");
  });
});
