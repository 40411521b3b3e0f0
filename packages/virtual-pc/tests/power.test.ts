import { describe, expect, it } from "vitest";
import { pcOf, serialCard, wireTo } from "./machines.js";

const machine = {
  isa: [
    { name: "dog", chip: "watchdog", io: "0x140-0x143", mem: "0xd0000-0xd0fff" },
    { name: "spare", chip: "dio", io: "0x300-0x307", plugged: false },
  ],
  isapnp: [serialCard("a", 1), serialCard("b", 2)],
  eisa: { slots: [{ slot: 1, id: "TCM5920" }] },
};

describe("plugging", () => {
  it("takes a card off the bus, and brings it back without its state", () => {
    const pc = pcOf(machine);
    const { ports } = pc.host;
    expect(ports.read8(0x307)).toBe(0xff);
    pc.plug("spare");
    ports.write8(0x306, 9);
    pc.unplug("spare");
    pc.unplug("eisa1");
    expect([ports.read8(0x306), ports.read8(0x1c80), ports.read8(0x1000)]).toEqual([255, 255, 255]);
    pc.plug("spare");
    expect(ports.read8(0x306)).toBe(0);
  });

  it("refuses an unknown card, or one that is already there", () => {
    const pc = pcOf(machine);
    expect(() => pc.plug("cat")).toThrow(expect.objectContaining({ code: "ENOENT" }));
    expect(() => pc.plug("dog")).toThrow(expect.objectContaining({ code: "EEXIST" }));
  });
});

describe("a power cycle", () => {
  it("returns to the state of a new PC, and forgets the old kernel's timers", () => {
    const pc = pcOf(machine);
    const { ports, clock, memory } = pc.host;
    const events = [];
    pc.on("reset", ({ device }) => events.push(device));
    wireTo(pc).sendKey();
    memory.write(0xd0000, Uint8Array.of(1));
    ports.write8(0x141, 1);
    clock.delay(60e6);
    clock.schedule(1, () => events.push("timer"));
    pc.powerCycle();
    expect(pc.save()).toEqual(pcOf(machine).save());
    clock.delay(120e6);
    expect(events).toEqual(["dog"]);
  });
});

describe("a saved state", () => {
  it("carries a PC, through JSON, into another that goes on alike", () => {
    const original = pcOf(machine);
    const wire = wireTo(original);
    wire.sendKey();
    wire.isolate(1);
    wire.write(0x60, 0x03, 0xf8);
    wire.write(0x70, 3);
    wire.write(0x30, 1);
    original.plug("spare");
    original.host.ports.write8(0x3fc, 0x08);
    original.host.ports.write8(0x3f9, 0x01);
    original.host.ports.write8(0x141, 1);
    original.host.memory.write(0xd0010, Uint8Array.of(5));
    original.host.clock.delay(59e6);
    original.act("a", "send", ["z"]);

    const copy = pcOf(machine);
    const events = [];
    copy.host.interrupts.listen(3, () => events.push("edge"));
    copy.on("reset", () => events.push("reset"));
    copy.restore(JSON.parse(JSON.stringify(original.save())));
    const { ports, clock, memory } = copy.host;
    clock.delay(1e6);
    expect(events).toEqual(["reset"]);
    expect([ports.read8(0x3f8), ports.read8(0x307), ...memory.read(0xd0010, 1)]).toEqual([
      0x7a, 0xd1, 5,
    ]);
    expect(wireTo(copy).isolate(2)).toEqual(wire.isolate(2));
  });

  it("is refused by a different PC, and so is anything else", () => {
    const pc = pcOf({ ...machine, eisa: undefined });
    expect(() => pc.restore(pcOf(machine).save())).toThrow(/another PC, which has TCM5920 in EISA/);
    expect(() => pc.restore(null)).toThrow(/not version 1/);
  });
});
