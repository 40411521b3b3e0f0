import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parseGone } from "../src/gone/parse.js";

describe("the isapnp.gone parser", () => {
  it.each([
    ["IO 0x220", "io", 0x220, 8],
    ["  io 220h , 16 # sound", "io", 0x220, 16],
    ["Io 544,020", "io", 0x220, 16],
    ["IRQ\t5 the sound card", "irq", 5, 1],
    ["dma 0", "dma", 0, 1],
    ["MEM 0xc8000,0x4000\r\n\x1a", "mem", 0xc8000, 0x4000],
  ])("reads %j", (text, kind, start, size) => {
    expect(parseGone(`# taken\n\n${text}`)).toEqual({
      entries: [{ kind, start, size, line: 3 }],
      remarks: [],
    });
  });

  it.each([
    [" PORT 0x220", 2, "expected IO, IRQ, DMA or MEM"],
    ["IO 0x220,0", 10, "size of 0"],
    ["MEM 0xc8000", 12, "needs a size"],
    ["IO 2f8", 4, "write 0x2f8"],
    ["IRQ", 4, "expected a number"],
    ["IRQ 16", 5, "no such IRQ"],
  ])("skips %j, and goes on", (skipped, column, message) => {
    const { entries, remarks } = parseGone(`${skipped}\nDMA 1`);
    expect(remarks).toEqual([
      { line: 1, column, skipped, message: expect.stringContaining(message) },
    ]);
    expect(entries).toHaveLength(1);
  });

  it.each([
    ["IO 220", "you may mean 0x220"],
    ["IO 0x220-0x22f", "write IO base,size"],
  ])("keeps %j, with a warning", (text, message) => {
    const { entries, remarks } = parseGone(text);
    expect(remarks[0].message).toContain(message);
    expect(entries).toHaveLength(1);
  });

  it("refuses a file past its limit", () => {
    expect(parseGone("IRQ 5\n".repeat(5000)).refusal).toMatchObject({ line: 4097 });
  });

  it("makes only ranges that a PC has, from any text", () => {
    const words = [
      "IO ",
      "irq ",
      "DMA",
      "MEM ",
      ",",
      " ",
      "\n",
      "#",
      "0x",
      "0",
      "7",
      "ffff",
      "h",
      "9".repeat(400),
    ];
    const text = fc.array(
      fc.oneof(
        fc.constantFrom(...words),
        fc.constantFrom(...words),
        fc.string({ unit: "binary", maxLength: 1 }),
      ),
      { size: "medium" },
    );
    const property = fc.property(text, (pieces) => {
      for (const { kind, start, size } of parseGone(pieces.join("")).entries) {
        expect(size).toBeGreaterThan(0);
        expect(start + size).toBeLessThanOrEqual(
          { io: 0x10000, mem: 2 ** 32, irq: 16, dma: 8 }[kind],
        );
      }
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});
