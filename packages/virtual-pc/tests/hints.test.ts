import { describe, expect, it } from "vitest";
import { pcOf, serialCard, wireTo } from "./machines.js";

const COM1 = { name: "com", chip: "uart", io: "0x3f8-0x3ff", irq: 4 };

function watched(written, options) {
  const pc = pcOf(written, options);
  const hints = [];
  pc.on("hint", ({ code, device }) => hints.push(`${device}: ${code}`));
  return { pc, ...pc.host, hints };
}

function listening({ line = 4, out2 = 0x08, handler, options }) {
  const rig = watched({ isa: [COM1] }, options);
  rig.interrupts.listen(line, () => handler?.(rig.ports));
  rig.ports.write8(0x3f9, 0x01);
  rig.ports.write8(0x3fc, out2);
  rig.pc.act("com", "send", ["a"]);
  return rig;
}

describe("hints", () => {
  it("stay away from a driver that does it right, even in a bottom half", () => {
    const { pc, ports, clock, hints } = listening({});
    clock.delay(50_000);
    ports.read8(0x3f8);
    pc.checkInterrupts();
    expect(hints).toEqual([]);
  });

  it.each([
    ["time has passed", ({ clock }) => clock.delay(100_000)],
    ["software is idle", ({ pc }) => pc.checkInterrupts()],
  ])("tell, once, of an interrupt still pending when %s", (_when, wait) => {
    const rig = listening({});
    wait(rig);
    wait(rig);
    expect(rig.hints).toEqual(["com: irq-not-acknowledged"]);
  });

  it("tell of a missing OUT2 and of a handler on another line, unless they are off", () => {
    expect(listening({ out2: 0 }).hints).toEqual(["com: uart-out2"]);
    expect(listening({ line: 3 }).hints).toEqual(["com: wrong-irq"]);
    expect(listening({ line: 3, options: { hints: false } }).hints).toEqual([]);
  });

  it("tell of a read with the motor off", () => {
    const { ports, hints } = watched({ isa: [{ chip: "floppy", io: "0x3f0-0x3f5" }] });
    ports.write8(0x3f2, 0x0c);
    for (const byte of [0x4a, 0]) ports.write8(0x3f5, byte);
    expect(hints).toEqual(["floppy: motor-off"]);
  });

  it("tell of the ports of a card that is not active, but not of one that was pulled", () => {
    const { pc, ports, hints } = watched({
      isapnp: [serialCard("a", 1, { csn: 1 }), serialCard("b", 2, { csn: 2 })],
    });
    const wire = wireTo(pc);
    wire.sendKey();
    wire.write(3, 1);
    wire.write(0x60, 0x02, 0xe8);
    wire.write(3, 2);
    wire.write(0x60, 0x02, 0x00);
    wire.write(0x30, 1);
    pc.unplug("b");
    ports.read8(0x200);
    ports.write8(0x2e9, 0);
    expect(hints).toEqual(["a.0: card-off"]);
  });
});

describe("register names", () => {
  it("follow the direction and the chip's state", () => {
    const pc = pcOf({ isa: [COM1] });
    const names = () => ["read", "write"].map((direction) => pc.registerName(0x3f8, direction));
    expect(names()).toEqual(["RBR", "THR"]);
    pc.host.ports.write8(0x3fb, 0x80);
    expect(names()).toEqual(["DLL", "DLL"]);
    expect([0xc6, 0x81, 0x300].map((port) => pc.registerName(port, "write"))).toEqual([
      "channel 5 count",
      "channel 2 page",
      undefined,
    ]);
  });
});

describe("the floppy and hard disk controllers", () => {
  it("share 0x3f6-0x3f7 without a collision, whatever ranges they list", () => {
    const pc = pcOf({
      isa: [
        { chip: "floppy", io: "0x3f2-0x3f5" },
        { chip: "ata", io: ["0x1f0-0x1f7", "0x3f6-0x3f7"] },
      ],
    });
    expect([0x3f6, 0x3f7].map((port) => pc.registerName(port, "read"))).toEqual([
      "alternate status",
      "DIR",
    ]);
    pc.host.ports.write16(0x3f6, 0);
    expect(pc.collisions()).toEqual([]);
  });
});
