import { describe, expect, test } from "vitest";
import { formatOptions, matchesId, standardDeviceName } from "../src/index.js";
import { formatResources } from "../src/text/settings.js";
import { dma, held, io, irq, options, set } from "./options.js";

describe("the options text", () => {
  test.each([
    [
      io(0x200, 8, { max: 0x3f0, align: 16, decode: 10 }),
      "port 0x200-0x3f0, align 0xf, size 0x8, 10-bit address decoding",
    ],
    [{ ...irq(2, 5, 9), flags: 0b1010 }, "irq 2/9,5,2/9 Low-Edge Low-Level"],
    [irq(), "irq <none> High-Edge"],
    [{ ...dma(5, 6), flags: 0b0111_0110 }, "dma 5,6 16-bit master word-count type-F"],
    [
      { kind: "mem", min: 0xc8000, max: 0xdc000, align: 0x4000, size: 0x2000, flags: 0b0101_0100 },
      "Memory 0xc8000-0xdc000, align 0x4000, size 0x2000, range-length, expansion ROM, 8-bit&16-bit",
    ],
  ])("shows %j", (descriptor, line) => {
    expect(formatOptions(options(descriptor))).toBe(`${line}\n`);
  });

  test("calls an unknown priority invalid", () => {
    expect(formatOptions(options(set(9), irq(3)))).toContain("Dependent: 00 - Priority invalid\n");
  });
});

test("the resources text shows the state, then each slot", () => {
  const settings = [held("irq", 5), held("dma", 4, 0), { ...held("bus", 0, 256), window: true }];
  expect(formatResources(true, settings)).toBe(
    "state = active\nirq 5\ndma disabled\nbus 0x0-0xff window\n",
  );
});

test.each([
  ["PNPB02F", "PNPb02f", true],
  ["PNPCXXX", "PNPc10d", true],
  ["ANYDEVS", "ABC1234", true],
  ["pnp0501", "PNP0501", false],
  ["PNP05xx", "PNP0501", false],
  ["XXX0501", "PNP0501", false],
  ["PNP050", "PNP0501", false],
])("table entry %s against id %s is %s", (pattern, id, expected) => {
  expect(matchesId(pattern, id)).toBe(expected);
});

test("standard ids have names, in either case", () => {
  expect(standardDeviceName("PNP0700")).toBe("PC standard floppy disk controller");
  expect(standardDeviceName("PNPB02F")).toBe("Game port");
  expect(standardDeviceName("ABC0700")).toBeUndefined();
});
