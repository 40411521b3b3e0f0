import { describe, expect, it } from "vitest";
import { pcOf } from "./machines.js";

const serverWith = (...slots) => pcOf({ eisa: { mainboard: "CPQ0501", slots } });

describe("EISA slots", () => {
  it("show each board's id and enable bit, and nothing where they are empty", () => {
    const { ports } = serverWith(
      { slot: 1, id: "TCM5092" },
      { slot: 3, id: "PNP0501", enabled: false },
    ).host;
    expect([0x0c80, 0x1c80, 0x2c80].map(ports.read32)).toEqual([
      0x0105110e, 0x92506d50, 0xffffffff,
    ]);
    expect([0x1c84, 0x3c84].map(ports.read8)).toEqual([1, 0]);
    ports.write8(0x3c84, 1);
    expect(ports.read8(0x3c84)).toBe(1);
  });

  it("put a chip at the slot's ports, on its line, and reset it through the control byte", () => {
    const { ports } = serverWith({ slot: 2, id: "TCM5920", irq: 11 }).host;
    ports.write16(0x200e, 0x0803);
    expect([ports.read16(0x200e), ports.read16(0x2c88)]).toEqual([0x6000, 0xb000]);
    ports.write8(0x2c84, 4);
    expect([ports.read16(0x200e), ports.read8(0x2c84)]).toEqual([0, 0]);
  });

  it("show a VLB card's id only after the priming write", () => {
    const { ports } = serverWith({ slot: 1, id: "ADP7756", needsPriming: true }).host;
    expect(ports.read32(0x1c80)).toBe(0xffffffff);
    const primed = (index) => (ports.write8(0x1c80, 0x80 + index), ports.read8(0x1c80 + index));
    expect([0, 1, 2, 3].map(primed)).toEqual([0x04, 0x90, 0x77, 0x56]);
  });
});
