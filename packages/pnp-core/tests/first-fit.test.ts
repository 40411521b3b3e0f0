import { expect, test } from "vitest";
import { firstFit } from "../src/index.js";
import { dma, endSets, held, io, irq, options, set } from "./options.js";

const starts = (assignment) =>
  assignment?.settings.map(({ start, size }) => (size ? start : "off"));

test("takes IRQs and DMA channels in Linux's order", () => {
  const device = options(irq(3, 7, 10), irq(3, 7, 10), dma(0, 3, 5), dma(0, 3, 5));
  expect(starts(firstFit(device, []))).toEqual([10, 7, 3, 5]);
});

test("steps from the minimum by the alignment, past whatever is taken", () => {
  const device = options(io(0x300, 2, { max: 0x360, align: 0x30 }));
  expect(starts(firstFit(device, [held("io", 0x301, 0x30)]))).toEqual([0x360]);
  expect(firstFit(device, [held("io", 0x301, 0x60)])).toBeUndefined();
});

test("allows only the minimum with alignment 0", () => {
  const device = options(io(0x388, 4, { max: 0x3f8, align: 0 }));
  expect(firstFit(device, [held("io", 0x388)])).toBeUndefined();
});

test("tries sets by number, whatever their priority, and keeps the order of descriptors", () => {
  const device = options(irq(5), set(2), io(0x300, 8), set(0), io(0x320, 8), endSets, dma(1));
  expect(firstFit(device, [])?.set).toBe(0);
  const second = firstFit(device, [held("io", 0x304)]);
  expect([second?.set, starts(second)]).toEqual([1, [5, 0x320, 1]]);
});

test("never goes back on a choice", () => {
  expect(firstFit(options(irq(5, 7), irq(5)), [])).toBeUndefined();
});

test("switches off what needs nothing, and an optional IRQ with no free line", () => {
  const device = options(io(0, 0), irq(), dma(), { ...irq(5), optional: true });
  expect(starts(firstFit(device, [held("irq", 5)]))).toEqual(["off", "off", "off", "off"]);
});

test("never gives out the cascade channel", () => {
  expect(firstFit(options(dma(4)), [])).toBeUndefined();
});

test("crosses a huge taken range in one step", () => {
  const memory = { kind: "mem", min: 0, max: 0xffffff00, align: 1, size: 16, flags: 0 };
  expect(starts(firstFit(options(memory), [held("mem", 0, 0xf0000000)]))).toEqual([0xf0000000]);
});

test("follows a pin, and passes over sets that cannot meet it", () => {
  const device = options(set(), irq(5, 7), set(), irq(5, 7), io(0x220, 16, { max: 0x280 }));
  expect(starts(firstFit(device, [], { irq: [7], io: [0x240] }))).toEqual([7, 0x240]);
  expect(firstFit(device, [], { set: 1 })?.set).toBe(1);
  expect(firstFit(device, [], { irq: [10] })).toBeUndefined();
});
