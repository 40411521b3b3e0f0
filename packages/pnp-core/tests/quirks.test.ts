import { expect, test } from "vitest";
import { applyQuirks, formatOptions } from "../src/index.js";
import { dma, endSets, io, irq, options, set } from "./options.js";

const descriptors = (ids, device) =>
  applyQuirks(ids, device).options.entries.map(({ descriptor }) => descriptor);

test("leaves other devices alone", () => {
  const device = options(set(), io(0x620, 4));
  expect(applyQuirks(["CTL0024"], device)).toEqual({ options: device, notes: [] });
});

test("gives the AWE wavetable its other two port ranges, by a compatible id too", () => {
  const ports = descriptors(["ABC0001", "CTL0022"], options(set(), io(0x620, 4, { max: 0x680 })));
  expect(ports.map(({ min, max }) => [min, max])).toEqual([
    [0x620, 0x680],
    [0xa20, 0xa80],
    [0xe20, 0xe80],
  ]);
});

test("widens only a Sound Blaster's third port range, and only a fixed one", () => {
  const first = [io(0x220, 16), io(0x330, 2)];
  const device = options(
    set(),
    ...first,
    io(0x388, 4),
    set(),
    ...first,
    io(0x388, 4, { max: 0x394 }),
  );
  expect(descriptors(["CTL0031"], device).map(({ max }) => max)).toEqual([
    0x220, 0x330, 0x3f8, 0x220, 0x330, 0x394,
  ]);
});

test("replaces the CMI8330's IRQs and 8-bit channels inside its sets", () => {
  const wordDma = { ...dma(5, 7), flags: 2 };
  const device = options(irq(11), set(), irq(9), dma(0), wordDma);
  expect(descriptors(["@X@0001"], device)).toEqual([irq(11), irq(5, 7, 10), dma(1, 3), wordDma]);
});

test("makes the AD1815's IRQ optional only if it has just one", () => {
  expect(descriptors(["ADS7151"], options(irq(9)))).toEqual([{ ...irq(9), optional: true }]);
  expect(descriptors(["ADS7151"], options(irq(9), irq(5)))).toEqual([irq(9), irq(5)]);
});

test("adds sets with an optional IRQ ahead of the descriptors that follow the sets", () => {
  const { options: corrected } = applyQuirks(["AZT0002"], options(set(0), irq(5), endSets, irq(7)));
  expect(formatOptions(corrected).split("\n")).toEqual([
    "Dependent: 00 - Priority preferred",
    "  irq 5 High-Edge",
    "Dependent: 01 - Priority functional",
    "  irq 5 High-Edge (optional)",
    "irq 7 High-Edge",
    "",
  ]);
});
