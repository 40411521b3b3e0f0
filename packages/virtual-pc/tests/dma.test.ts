import { describe, expect, it } from "vitest";
import { pcOf, wireTo } from "./machines.js";
import { program, rig } from "./dma-rig.js";

const [TO_MEMORY, FROM_MEMORY, AUTO, DOWN, SINGLE, BLOCK] = [0x04, 0x08, 0x10, 0x20, 0x40, 0x80];
const bytes = (...values) => Uint8Array.from(values);

describe("the 8237s", () => {
  it.each([0, 1, 2, 3, 5, 6, 7])("move bytes both ways on channel %i", (channel) => {
    const { pc, dma, memoryAt } = rig();
    program(pc, channel, SINGLE | TO_MEMORY, 0x32010, 4);
    expect(dma.toMemory(channel, bytes(1, 2, 3, 4, 5, 6))).toEqual({
      length: 4,
      terminalCount: true,
    });
    expect(memoryAt(0x32010, 5)).toEqual([1, 2, 3, 4, 0]);
    program(pc, channel, FROM_MEMORY, 0x32012, 4);
    const taken = new Uint8Array(2);
    expect([dma.fromMemory(channel, taken).terminalCount, [...taken]]).toEqual([false, [3, 4]]);
  });

  it("show progress, report terminal count once, and then mask the channel", () => {
    const { pc, dma } = rig();
    const { ports } = pc.host;
    const word = (port) => ports.read8(port) | (ports.read8(port) << 8);
    program(pc, 1, SINGLE | TO_MEMORY, 0x1000, 0x300);
    dma.toMemory(1, new Uint8Array(0x100));
    expect([word(2), word(3)]).toEqual([0x1100, 0x1ff]);
    dma.toMemory(1, new Uint8Array(0x200));
    expect([word(3), ports.read8(8), ports.read8(8)]).toEqual([0xffff, 0x02, 0]);
    expect([dma.toMemory(1, bytes(1)).length, ports.read8(8)]).toEqual([0, 0x20]);
  });

  it("start again by themselves with auto-initialise", () => {
    const { pc, dma, memoryAt } = rig();
    program(pc, 1, SINGLE | AUTO | TO_MEMORY, 0x1000, 2);
    dma.toMemory(1, bytes(1, 2));
    dma.toMemory(1, bytes(3));
    expect(memoryAt(0x1000, 3)).toEqual([3, 2, 0]);
  });

  it.each([
    [1, 0x1fffe, 0x10000],
    [5, 0x3fffe, 0x20000],
  ])("wrap within the page on channel %i", (channel, address, page) => {
    const { pc, dma, memoryAt, hints } = rig();
    program(pc, channel, SINGLE | TO_MEMORY, address, 4);
    dma.toMemory(channel, bytes(1, 2, 3, 4));
    expect([memoryAt(address, 4), memoryAt(page, 2)]).toEqual([
      [1, 2, 0, 0],
      [3, 4],
    ]);
    expect(hints).toEqual(["dma-boundary"]);
  });

  it("cross 64 KiB on a word channel, and lose address bits from 16 MiB up", () => {
    const { pc, dma, memoryAt, hints } = rig();
    program(pc, 5, SINGLE | TO_MEMORY, 0x102fffe, 4);
    dma.toMemory(5, bytes(1, 2, 3, 4));
    expect([memoryAt(0x2fffe, 4), hints]).toEqual([[1, 2, 3, 4], []]);
  });

  it("count downwards, by whole words", () => {
    const { pc, dma, memoryAt } = rig();
    program(pc, 5, SINGLE | DOWN | TO_MEMORY, 0x1002, 4);
    dma.toMemory(5, bytes(1, 2, 3, 4));
    expect(memoryAt(0x1000, 4)).toEqual([3, 4, 1, 2]);
  });

  it("run to the end in block mode, also on a software request", () => {
    const { pc, dma, memoryAt } = rig();
    program(pc, 1, BLOCK | TO_MEMORY, 0x1000, 3);
    expect(dma.toMemory(1, bytes(7))).toEqual({ length: 1, terminalCount: true });
    program(pc, 1, BLOCK | TO_MEMORY, 0x1004, 1);
    pc.host.ports.write8(9, 0x05);
    expect(memoryAt(0x1000, 6)).toEqual([7, 0xff, 0xff, 0, 0xff, 0]);
  });

  it("lose the data of a transfer in the wrong direction", () => {
    const { pc, dma, memoryAt, hints } = rig();
    program(pc, 1, SINGLE | FROM_MEMORY, 0x1000, 1);
    dma.toMemory(1, bytes(7));
    program(pc, 1, SINGLE | TO_MEMORY, 0x1001, 1);
    dma.fromMemory(1, bytes(0));
    expect([memoryAt(0x1000, 2), hints]).toEqual([[0, 0xff], ["dma-direction"]]);
  });

  it.each([
    ["its mask", 0x0a, 0x05],
    ["the command register", 0x08, 0x04],
    ["a master clear of the second controller, which masks the cascade", 0xda, 0],
  ])("stop a byte channel by %s", (_how, port, value) => {
    const { pc, dma } = rig();
    program(pc, 1, SINGLE | TO_MEMORY, 0x1000, 1);
    pc.host.ports.write8(port, value);
    expect(dma.toMemory(1, bytes(7)).length).toBe(0);
  });

  it("are only one on an XT", () => {
    const secondOn = (board) => pcOf({ board }).decodes(0xc0, "write");
    expect([secondOn("at"), secondOn("xt")]).toEqual(["direct", undefined]);
  });

  it("report each transfer, and keep their registers in a saved state", () => {
    const [first, second] = [rig(), rig()];
    const seen = [];
    program(first.pc, 2, SINGLE | TO_MEMORY, 0x1000, 2);
    first.dma.toMemory(2, bytes(1));
    second.pc.restore(JSON.parse(JSON.stringify(first.pc.save())));
    second.pc.on("dma", (event) => seen.push(event));
    second.dma.toMemory(2, bytes(2));
    expect(seen).toEqual([
      {
        device: "probe",
        channel: 2,
        direction: "to-memory",
        address: 0x1001,
        length: 1,
        terminalCount: true,
        time: 0,
      },
    ]);
  });
});

describe("a Sound Blaster on the 8237s", () => {
  function playing() {
    const pc = pcOf({
      isa: [{ name: "sb", chip: "sb16", io: "0x220-0x22f", irq: 5, dma: [1, 5] }],
    });
    pc.host.memory.write(0x1000, bytes(1, 2, 3, 4));
    program(pc, 1, SINGLE | AUTO | FROM_MEMORY, 0x1000, 4);
    for (const byte of [0x41, 0x27, 0x10, 0xc6, 0, 99, 0]) pc.host.ports.write8(0x22c, byte);
    return { pc, ...pc.host, played: () => [...pc.chip("sb", "sb16").takeSamples()] };
  }

  it("has taken each sample by the time that software overwrites it", () => {
    const { memory, clock, played } = playing();
    clock.delay(200);
    memory.write(0x1000, bytes(5, 6, 7, 8));
    clock.delay(400);
    expect(played()).toEqual([1, 2, 7, 8, 5, 6]);
  });

  it("waits while its channel is masked", () => {
    const { ports, clock, played } = playing();
    clock.delay(100);
    ports.write8(0x0a, 0x05);
    clock.delay(1e6);
    expect(played()).toEqual([1]);
    ports.write8(0x0a, 0x01);
    clock.delay(100);
    expect(played()).toEqual([2, 3]);
  });
});

describe("a state that was saved before there was DMA", () => {
  it("is restored, also where a device has another chip now", () => {
    const devices = ["PNP0600", "PNPB005"].map((id) => ({ id, resources: [] }));
    const machine = { isapnp: [{ name: "card", card: { id: "TST0001", devices } }] };
    const { dma: _dma, ...saved } = JSON.parse(JSON.stringify(pcOf(machine).save()));
    saved.makeUp.splice(-2, 2, "card.0 with no chip", "card.1 with opl3");
    saved.sockets[0].chip = null;
    const pc = pcOf(machine);
    pc.restore({ ...saved, time: 7 });
    expect(pc.save()).toEqual({ ...pcOf(machine).save(), time: 7 });
  });
});

describe("a Plug and Play card's memory", () => {
  const counter = {
    name: "counter",
    ids: ["TST0001"],
    windows: [],
    create: () => ({
      reset: () => undefined,
      readMemory: (_window, offset, length) => Uint8Array.from({ length }, (_, at) => offset + at),
    }),
  };

  function selected(flags) {
    const mem = { min: "0xd0000", max: "0xdc000", align: "0x4000", size: "0x4000", flags };
    const card = { id: "TST0001", devices: [{ id: "TST0001", resources: [{ mem }] }] };
    const pc = pcOf({ isapnp: [{ card, csn: 1 }] }, { chips: [counter] });
    const wire = wireTo(pc);
    wire.sendKey();
    wire.write(3, 1);
    return { pc, wire };
  }

  it("is its chip's, and follows the registers", () => {
    const { pc, wire } = selected([]);
    const look = () => [0xd0005, 0xd4005].map((address) => pc.host.memory.read(address, 1)[0]);
    wire.write(0x40, 0x0d, 0x00);
    const seen = [look()];
    wire.write(0x30, 1);
    seen.push(look());
    wire.write(0x41, 0x40);
    expect([...seen, look()]).toEqual([
      [0xff, 0xff],
      [5, 0xff],
      [0xff, 5],
    ]);
  });

  it("keeps the upper-limit mode that its tag declares", () => {
    const { wire } = selected(["high-address"]);
    const atPowerOn = wire.read(0x42);
    wire.write(0x42, 0x02);
    expect([atPowerOn, wire.read(0x42)]).toEqual([0x01, 0x03]);
  });
});
