import { describe, expect, it } from "vitest";
import { dmaInto, memoryFiles, onBench, pattern, times } from "./bench.js";

const [DOR, MSR, FIFO, DIR] = [2, 4, 5, 7];
const [READ, WRITE] = [0xe6, 0xc5];
const ORIGINAL = pattern(2880 * 1024);
const sectors = (image, first, count = 1) => image.slice(first * 512, (first + count) * 512);
const isUntouched = (image) => Buffer.from(image).equals(ORIGINAL.subarray(0, image.length));

function drive({ memory = new Uint8Array(), kib = 1440, options, files } = {}) {
  const bench = onBench("floppy", options, [], { dma: dmaInto(memory), files });
  const { read, write, clock, chip } = bench;
  const image = ORIGINAL.slice(0, kib * 1024);
  if (!options) chip.insert(image);
  const result = () => (read(MSR) === 0xd0 ? [read(FIFO), ...result()] : []);
  const run = (...bytes) => (write(FIFO, ...bytes), clock.delay(1e6), result());
  write(DOR, 0x1c);
  write(DIR, 0);
  times(4, () => run(8));
  return {
    ...bench,
    image,
    result,
    run,
    seek: (cylinder) => (run(0x0f, 0, cylinder), run(8)),
    transfer: (opcode, [c, h, r], last = 18) => run(opcode, h << 2, c, h, r, 2, last, 0x1b, 0xff),
  };
}

describe("a floppy drive", () => {
  it.each([
    [160, 40, 1, 8, 2],
    [360, 40, 2, 9, 2],
    [720, 80, 2, 9, 2],
    [1200, 80, 2, 15, 0],
    [1440, 80, 2, 18, 0],
    [1680, 80, 2, 21, 0],
    [2880, 80, 2, 36, 3],
  ])("reads the last sector of %i KiB, at its rate only", (kib, cylinders, heads, count, rate) => {
    const memory = new Uint8Array(512);
    const { seek, transfer, write, image } = drive({ memory, kib });
    const last = [cylinders - 1, heads - 1, count];
    seek(cylinders - 1);
    write(DIR, rate ^ 1);
    expect(transfer(READ, last, count)[1]).toBe(0x01);
    write(DIR, rate);
    expect(transfer(READ, last, count)[1]).toBe(0);
    expect(memory).toEqual(image.slice(-512));
  });

  it("goes on to the second head, and stops at terminal count", () => {
    const memory = new Uint8Array(3 * 512);
    const { seek, transfer, image } = drive({ memory });
    seek(2);
    expect(transfer(READ, [2, 0, 18])).toEqual([0x04, 0, 0, 2, 1, 3, 2]);
    expect(memory).toEqual(sectors(image, 2 * 36 + 17, 3));
  });

  it.each([
    ["runs off the cylinder", 1024, [0, 1, 18], [0x44, 0x80, 0]],
    ["has no DMA", 0, [0, 0, 1], [0x40, 0x10, 0]],
    ["is on another cylinder", 512, [1, 0, 1], [0x40, 0x04, 0x10]],
    ["asks for sector 19", 512, [0, 0, 19], [0x40, 0x04, 0]],
  ])("fails a read that %s", (_why, room, id, status) => {
    expect(
      drive({ memory: new Uint8Array(room) })
        .transfer(READ, id)
        .slice(0, 3),
    ).toEqual(status);
  });

  it("loses track of the head at a reset, until it is recalibrated", () => {
    const { seek, transfer, write, run } = drive({ memory: new Uint8Array(512) });
    seek(5);
    write(DOR, 0x18, 0x1c);
    expect(transfer(READ, [0, 0, 1])[2]).toBe(0x10);
    run(7, 0);
    expect(transfer(READ, [0, 0, 1])[1]).toBe(0);
  });

  it("writes, and fills a sector that is cut short with zeros", () => {
    const { transfer, image } = drive({ memory: new Uint8Array(600).fill(9) });
    expect(transfer(WRITE, [0, 0, 2])[0]).toBe(0);
    expect([...sectors(image, 1, 2)]).toEqual(times(1024, (at) => (at < 600 ? 9 : 0)));
    expect(sectors(image, 3)).toEqual(sectors(ORIGINAL, 3));
  });

  it("writes nothing with the tab open, the motor off, or the disk swapped meanwhile", () => {
    const { chip, transfer, run, write, result, clock, image } = drive({
      memory: new Uint8Array(512),
    });
    chip.protect(true);
    expect([run(4, 0)[0] & 0x40, transfer(WRITE, [0, 0, 1])[1]]).toEqual([0x40, 0x02]);
    chip.protect(false);
    write(DOR, 0x0c);
    expect(transfer(WRITE, [0, 0, 1])[1]).toBe(0x01);
    write(DOR, 0x1c);
    write(FIFO, WRITE, 0, 0, 0, 1, 2, 18, 0x1b, 0xff);
    clock.delay(5000);
    chip.insert(image);
    clock.delay(1e6);
    expect([result()[0], isUntouched(image)]).toEqual([0x40, true]);
  });

  it("formats a track, but only in the image's own layout", () => {
    const ids = Uint8Array.from(times(18, (at) => [0, 1, 18 - at, 2]).flat());
    const { run, image } = drive({ memory: ids });
    expect(run(0x4d, 4, 2, 9, 0x54, 0xf6).slice(0, 2)).toEqual([0x44, 0x02]);
    expect(run(0x4d, 4, 2, 18, 0x54, 0xf6).slice(0, 3)).toEqual([0x04, 0, 0]);
    expect(new Set(sectors(image, 18, 18))).toEqual(new Set([0xf6]));
  });

  it("shows a disk change until the head steps with a disk in", () => {
    const { chip, read, seek, image } = drive();
    const changedAfter = (cylinder) => (seek(cylinder), read(DIR) >> 7);
    const seen = [changedAfter(0), changedAfter(1)];
    chip.eject();
    seen.push(changedAfter(2));
    chip.insert(image);
    expect([...seen, changedAfter(2), changedAfter(3)]).toEqual([1, 0, 1, 1, 0]);
  });

  it("moves a sector through the FIFO in non-DMA mode", () => {
    const { run, read, result, image } = drive();
    run(3, 0xdf, 0x03);
    run(0x46, 0, 0, 0, 4, 2, 4, 0x1b, 0xff);
    expect(read(MSR)).toBe(0xf0);
    expect(times(512, () => read(FIFO))).toEqual([...sectors(image, 3)]);
    expect(result().slice(0, 2)).toEqual([0x40, 0x80]);
  });

  it("finds no track 0 on a second drive until that has had a disk", () => {
    const { chip, write, run, image } = drive();
    write(DOR, 0x2d);
    const recalibrate = () => (run(7, 1), run(8)[0]);
    expect(recalibrate()).toBe(0x71);
    chip.insert(image, { drive: 1 });
    expect(recalibrate()).toBe(0x21);
  });

  it.each([true, false])("saves at eject only if its file is writable (%s)", (writable) => {
    const files = memoryFiles({ a: ORIGINAL.slice(0, 1440 * 1024) });
    const { transfer, act } = drive({
      memory: new Uint8Array(512),
      options: { image: "a", writable },
      files,
    });
    act("protect", "off");
    expect([transfer(WRITE, [0, 0, 1])[0], isUntouched(files.contents.a)]).toEqual([0, true]);
    act("eject");
    expect(isUntouched(files.contents.a)).toBe(!writable);
  });

  it("names a file that is no floppy image", () => {
    const files = memoryFiles({ a: new Uint8Array(1000) });
    expect(() => drive({ options: { image: "a" }, files })).toThrow(
      /^a: 1000 bytes is not the size/,
    );
  });
});
