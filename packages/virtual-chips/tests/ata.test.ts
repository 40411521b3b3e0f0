import { describe, expect, it } from "vitest";
import { onBench, pattern, times } from "./bench.js";

const [ERROR, STATUS] = [1, 7];
const SECTORS = 2100;
const ORIGINAL = pattern(SECTORS * 512);

function disk() {
  const bench = onBench("ata");
  const { chip, write, clock } = bench;
  const image = ORIGINAL.slice();
  chip.insert(image);
  return {
    ...bench,
    image,
    command(opcode, count = 0, address = 0, device = 0xe0) {
      const values = [count, address & 0xff, (address >> 8) & 0xff, address >> 16, device, opcode];
      values.forEach((value, at) => write(2 + at, value));
      clock.delay(100);
    },
    take(sectors = 1) {
      const words = Uint16Array.from(times(256 * sectors, () => chip.read16(0, 0)));
      clock.delay(100);
      return new Uint8Array(words.buffer);
    },
    give(words) {
      times(words, () => chip.write16(0, 0, 0x0101));
      clock.delay(100);
    },
  };
}

const sectors = (image, first, count = 1) => image.slice(first * 512, (first + count) * 512);

describe("the ATA disk", () => {
  it("identifies itself", () => {
    const { command, take, read } = disk();
    command(0xec);
    const data = Buffer.from(take());
    expect([1, 3, 6].map((word) => data.readUInt16LE(2 * word))).toEqual([2, 16, 63]);
    expect([data.readUInt32LE(120), read(STATUS)]).toEqual([SECTORS, 0x50]);
    expect(data.subarray(54, 94).swap16().toString().trim()).toBe("plugbus virtual disk");
  });

  it("reads by LBA, with an interrupt before each sector that only the status register ends", () => {
    const { command, take, read, pin } = disk();
    command(0x20, 2, 0x123);
    expect([read(0, 1), pin.level, read(STATUS), pin.level]).toEqual([0x58, true, 0x58, false]);
    expect(take()).toEqual(sectors(ORIGINAL, 0x123));
    read(STATUS);
    expect(take()).toEqual(sectors(ORIGINAL, 0x124));
    expect([pin.edges, read(STATUS), read(2), read(3)]).toEqual([2, 0x50, 0, 0x24]);
  });

  it("reads by cylinder, head and sector, in the geometry that it was given", () => {
    const { command, take } = disk();
    command(0x91, 17, 0, 0xa3);
    command(0x20, 1, 0x0305, 0xa2);
    expect(take()).toEqual(sectors(ORIGINAL, (3 * 4 + 2) * 17 + 4));
  });

  it("writes in blocks, the last of them short", () => {
    const { command, give, read, pin, image } = disk();
    command(0xc5, 3, 10);
    expect(read(STATUS)).toBe(0x51);
    command(0xc6, 2);
    command(0xc5, 3, 10);
    expect([pin.level, read(STATUS)]).toEqual([false, 0x58]);
    give(512);
    give(256);
    expect([read(STATUS), new Set(sectors(image, 10, 3))]).toEqual([0x50, new Set([1])]);
    expect(sectors(image, 13)).toEqual(sectors(ORIGINAL, 13));
  });

  it("is busy first, and gives no data until it is ready", () => {
    const { write, chip, read } = disk();
    write(7, 0xec);
    expect([chip.read16(0, 0), read(STATUS), read(STATUS)]).toEqual([0xffff, 0x80, 0x58]);
  });

  it("refuses sectors past its end, unknown commands, and writes when it is protected", () => {
    const { command, read, chip } = disk();
    chip.protect(true);
    const errors = [[0x20, 2, SECTORS - 1], [0xa1], [0x30, 1]].map(
      (each) => (command(...each), [read(STATUS), read(ERROR)]),
    );
    expect(errors).toEqual([
      [0x51, 0x10],
      [0x51, 0x04],
      [0x51, 0x44],
    ]);
  });

  it("writes no part of a sector to a disk that was swapped in meanwhile", () => {
    const { command, give, read, chip, image } = disk();
    command(0x30, 1);
    give(100);
    chip.eject();
    expect(read(STATUS)).toBe(0x7f);
    chip.insert(image);
    give(156);
    expect([read(STATUS), sectors(image, 0)]).toEqual([0x51, sectors(ORIGINAL, 0)]);
  });

  it("shows its signature after a reset, and no slave", () => {
    const { chip, command, read, write } = disk();
    command(0x20, 9, 9);
    chip.write8(1, 0, 0x04);
    expect(read(STATUS)).toBe(0x80);
    chip.write8(1, 0, 0x00);
    expect(times(7, (at) => read(1 + at))).toEqual([1, 1, 1, 0, 0, 0, 0x50]);
    write(6, 0xb0);
    expect(read(STATUS)).toBe(0);
  });

  it("carries on in the middle of a sector from a saved state", () => {
    const [original, copy] = [disk(), disk()];
    original.command(0x20, 1, 7);
    original.take(0.5);
    copy.chip.restore(JSON.parse(JSON.stringify(original.chip.save())));
    expect(copy.take(0.5)).toEqual(sectors(ORIGINAL, 7).slice(256));
  });
});
