import { Kernel } from "@plugbus/driver-core";
import { describe, expect, it } from "vitest";
import { installPcResources, PcDevice } from "../src/index.js";

function setUp() {
  const [listeners, timers] = [new Set(), new Set()];
  const addTo = (set, entry) => (set.add(entry), { [Symbol.dispose]: () => set.delete(entry) });
  const host = {
    ports: { read8: (port) => port, read16: (port) => port },
    memory: { read: (address, length) => [address, length] },
    interrupts: { listen: (line, handler) => addTo(listeners, { line, handler }) },
    clock: { schedule: (_, callback) => addTo(timers, callback) },
  };
  const kernel = new Kernel();
  const pc = installPcResources(kernel, host);
  const bus = kernel.addBus({
    name: "test",
    context: PcDevice,
    match: (device, { name }) => device.name === `${name}.0`,
  });
  function bound(name) {
    let context;
    bus.addDriver({ name, probe: (device) => (context = device) });
    bus.addDevice({ name: `${name}.0` });
    return context;
  }
  const raise = (number) => listeners.forEach(({ line, handler }) => line === number && handler());
  const proc = (file) => kernel.fs.readText(`/proc/${file}`);
  return { kernel, pc, bound, raise, proc, listeners, timers };
}

const io = (start, size) => ({ kind: "io", start, size });

describe("regions", () => {
  it("are refused with the name of the holder", () => {
    const { bound } = setUp();
    bound("serial").requestPorts(0x3f8, 8);
    const other = bound("other");
    expect(() => other.requestPorts(0x3f8, 8)).toThrow(
      "[io  0x03f8-0x03ff] is held by serial (serial.0)",
    );
    expect(() => other.requestPorts(0x3ff, 1)).toThrow(
      "[io  0x03ff] overlaps [io  0x03f8-0x03ff], held by serial",
    );
    expect(() => other.requestPorts(0x20, 1)).toThrow("held by pic1");
    expect(() => other.requestPorts(0x22, 1)).toThrow("held by system board");
    expect(other.requestPorts(0x400, 1).start).toBe(0x400);
  });

  it("nest only wholly inside one that is not busy, and outlive it", () => {
    const { kernel, pc, bound, proc } = setUp();
    const slot = pc.claim(kernel, io(0x1000, 0x100), { name: "slot", busy: false });
    const card = bound("card");
    card.requestPorts(0x1010, 0x10);
    expect(() => card.requestPorts(0x10ff, 2)).toThrow("held by slot");
    expect(proc("ioports")).toContain("00f0-00ff : fpu\n1000-10ff : slot\n  1010-101f : card\n");
    expect(pc.holdersOf(io(0x1010, 1)).map(({ name }) => name)).toEqual(["card", "slot"]);
    slot.dispose();
    expect(proc("ioports")).toContain("fpu\n1010-101f : card\n");
    card.unbind();
    expect(pc.holdings()).toEqual(setUp().pc.holdings());
  });

  it.each([
    [0xffff, 2],
    [0x300, 0],
    [-1, 1],
    [0.5, 1],
    [NaN, 1],
  ])("cannot start at %d with size %d", (start, size) => {
    expect(() => setUp().bound("a").requestPorts(start, size)).toThrow(
      expect.objectContaining({ code: "EINVAL" }),
    );
  });

  it("can be reserved more than once", () => {
    const { pc, proc } = setUp();
    for (const resource of [
      io(0xf0, 0x20),
      io(0x120, 8),
      io(0x100, 0x30),
      { kind: "irq", start: 2, size: 1 },
    ])
      pc.reserve(resource);
    expect(proc("ioports").match(/\S+(?= : reserved)/g)).toEqual([
      "0100-010f",
      "0110-011f",
      "0120-0127",
      "0128-012f",
    ]);
    expect(pc.holdersOf({ kind: "irq", start: 9, size: 1 })).toEqual([]);
  });
});

describe("windows", () => {
  it("reach only their own range, and nothing after unbind", () => {
    const { bound, proc } = setUp();
    const device = bound("a");
    const ports = device.requestPorts(0x300, 4);
    const memory = device.requestMemory(0xd0000, 0x100);
    expect([ports.read16(2), memory.read(8, 2), proc("iomem")]).toEqual([
      0x302,
      [0xd0008, 2],
      "000d0000-000d00ff : a\n",
    ]);
    for (const access of [() => ports.read16(3), () => ports.read8(-1), () => memory.read(0xff, 2)])
      expect(access).toThrow("is outside");
    device.unbind();
    expect(() => ports.read8(0)).toThrow("[io  0x0300-0x0303] has been revoked");
    expect(memory.revoked).toBe(true);
  });
});

describe("interrupts", () => {
  it("are shared only when both ask, with IRQ 2 on line 9", () => {
    const { bound, raise, proc, listeners } = setUp();
    const calls = [];
    const [a, b] = [bound("a"), bound("b")];
    a.requestIrq(2, () => calls.push("a"), { shared: true });
    expect(() => b.requestIrq(9, () => {})).toThrow("[irq 9] is held by a (a.0)");
    b.requestIrq(9, () => calls.push("b"), { shared: true });
    raise(9);
    expect(proc("interrupts")).toMatch(/^ {2}9: +1 +XT-PIC +a, b$/m);
    a.unbind();
    raise(9);
    b.unbind();
    expect([calls, listeners.size]).toEqual([["a", "b", "b"], 0]);
  });

  it("log a handler that throws", () => {
    const { kernel, bound, raise } = setUp();
    bound("a").requestIrq(5, () => {
      throw new Error("oops");
    });
    raise(5);
    expect(kernel.log.entries().at(-1).text).toBe("a a.0: the handler of IRQ 5 failed: oops");
  });
});

it("gives a DMA channel to one holder", () => {
  const { bound, proc } = setUp();
  const device = bound("a");
  device.requestDma(1);
  expect(() => device.requestDma(4)).toThrow("[dma 4] is held by cascade");
  expect(proc("dma")).toBe(" 1: a\n 4: cascade\n");
});

it("forgets timers that have fired, and cancels the rest at unbind", () => {
  const { kernel, bound, timers } = setUp();
  const device = bound("a");
  device.clock.schedule(1, () => {});
  device.clock.schedule(2, () => {});
  const [first] = timers;
  timers.delete(first);
  first();
  expect(kernel.held().filter(({ label }) => label === "a timer")).toHaveLength(1);
  device.unbind();
  expect(timers.size).toBe(0);
});

it("runs a handler once for an interrupt in which it asks for its shared line anew", () => {
  const { bound, raise } = setUp();
  const device = bound("card");
  device.requestIrq(5, () => {}, { shared: true });
  let calls = 0;
  let held;
  const request = () => (held = device.requestIrq(5, handler, { shared: true }));
  const handler = () => ++calls < 10 && (held.dispose(), request());
  request();
  raise(5);
  expect(calls).toBe(1);
});

it("knows a holder by its path as well as its name", () => {
  const { pc, bound } = setUp();
  bound("card").requestDma(1);
  expect(pc.holdersOf({ kind: "dma", start: 1, size: 1 })).toMatchObject([
    { device: "card.0", devicePath: "/devices/card.0" },
  ]);
});
