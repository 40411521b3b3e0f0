import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  boot,
  complaints,
  failureOf,
  interruptCount,
  nodes,
  open,
  pattern,
  pnpCard,
} from "./rig.js";

const KiB = 1024;
const floppyResources = [{ io: "0x3f0-0x3f5" }, { io: "0x3f7" }, { irq: 6 }, { dma: 2 }];
const ataResources = [{ io: "0x168-0x16f" }, { io: "0x36e-0x36f" }, { irq: 10 }];

const kinds = {
  floppy: { node: "fd0", size: 1440 * KiB, card: pnpCard("PNP0700", floppyResources) },
  ata: { node: "hda", size: 1024 * KiB, card: pnpCard("PNP0600", ataResources) },
};

/** The driver loads once the disk is in. `image` changes as the machine writes. */
async function bootWithDisk(kind, { size = kinds[kind].size, keys, parameters, ...options } = {}) {
  const cmdline = parameters?.replace(/\w+=/g, `${kind}.$&`);
  const machine = await boot({ drivers: [], cmdline, ...(keys ?? { isapnp: [kinds[kind].card] }) });
  const chip = machine.pc.chip("card", kind);
  const image = pattern(size);
  chip.insert(image, options);
  await machine.kernel.modules.load(kind);
  await machine.kernel.settle();
  return { machine, chip, image, openDisk: () => open(machine, kinds[kind].node) };
}

const isSame = (a, b) => Buffer.compare(a, b) === 0;

/** Runs `action` just after the chip has interrupted `count` more times. */
function afterInterrupts(machine, count, action) {
  const line = machine.pc.on("interrupt", ({ level }) => {
    if (!level || --count > 0) return;
    line[Symbol.dispose]();
    machine.pc.host.clock.schedule(1, action);
  });
}

describe.each(Object.keys(kinds))("%s", (kind) => {
  const { size } = kinds[kind];

  test("reads and writes like an array, at any position and length", async () => {
    const { machine, image, openDisk } = await bootWithDisk(kind);
    const model = image.slice();
    await using file = await openDisk();
    expect(await file.seek(0, "end")).toBe(size);
    const step = fc.record({
      at: fc.oneof(fc.nat(40 * KiB), fc.nat(size)),
      length: fc.oneof(fc.nat(1500), fc.nat(140 * KiB)),
      fill: fc.option(fc.nat(255)),
    });
    for (const { at, length, fill } of fc.sample(step, { seed: 15, numRuns: 30 })) {
      await file.seek(at, "set");
      const expected = model.subarray(at, at + length);
      if (fill === null) expect(isSame(await file.read(length), expected)).toBe(true);
      else if (expected.length > 0) {
        expect(await file.write(new Uint8Array(length).fill(fill))).toBe(expected.length);
        expected.fill(fill);
      }
    }
    expect(isSame(image, model)).toBe(true);
    await file.seek(size, "set");
    expect(await file.read()).toHaveLength(0);
    expect(await failureOf(() => file.write("x"))).toBe("ENOSPC");
    expect(complaints(machine)).toEqual([]);
    await machine.assertNoLeaks();
  });

  test("serves two files at once, also across a suspend", async () => {
    const { machine, image, openDisk } = await bootWithDisk(kind);
    const [one, other] = [await openDisk(), await openDisk()];
    await other.seek(size / 2, "set");
    const reads = [one.read(300 * KiB), other.read(300 * KiB)];
    await machine.kernel.suspend();
    // A board that sleeps deeply forgets its DMA controllers: this is their master clear.
    for (const port of [0x0d, 0xda]) machine.pc.host.ports.write8(port, 0);
    await machine.kernel.resume();
    const [first, second] = await Promise.all(reads);
    expect(isSame(first, image.subarray(0, 300 * KiB))).toBe(true);
    expect(isSame(second, image.subarray(size / 2, size / 2 + 300 * KiB))).toBe(true);
    expect(complaints(machine)).toEqual([]);
  });

  test("refuses to write to a protected disk, and goes on reading it", async () => {
    const { image, openDisk } = await bootWithDisk(kind, { writeProtected: true });
    await using file = await openDisk();
    expect(await failureOf(() => file.write(new Uint8Array(512)))).toBe("EROFS");
    expect(isSame(await file.read(512), pattern(512))).toBe(true);
    expect(isSame(image, pattern(size))).toBe(true);
  });

  test.each([1, 2, 3])("gives the next disk nothing of a write cut at step %i", async (step) => {
    const { machine, chip, openDisk } = await bootWithDisk(kind);
    const next = new Uint8Array(size);
    const file = await openDisk();
    afterInterrupts(machine, step, () => {
      chip.eject();
      chip.insert(next);
    });
    const write = () => file.write(new Uint8Array(200 * KiB).fill(1));
    expect([await failureOf(write), await failureOf(write)]).toEqual(["EIO", "EIO"]);
    await file.close();
    expect(next.includes(1)).toBe(false);
    await using reopened = await openDisk();
    expect([...(await reopened.read(2))]).toEqual([0, 0]);
  });

  test("fails a read whose disk is taken out", async () => {
    const { machine, chip, openDisk } = await bootWithDisk(kind);
    await using file = await openDisk();
    afterInterrupts(machine, 3, () => chip.eject());
    expect(await failureOf(() => file.read(size))).toBe("EIO");
    expect(await failureOf(openDisk)).toBe(kind === "floppy" ? "ENOMEDIUM" : "ENXIO");
  });

  test.each([
    ["with", "ENODEV", (machine) => machine.unplug("card")],
    ["without", "EIO", (machine) => machine.pc.unplug("card")],
  ])("ends a write whose card is pulled %s notice in %s", async (_, code, pull) => {
    const { machine, image, openDisk } = await bootWithDisk(kind);
    const file = await openDisk();
    let pulling;
    afterInterrupts(machine, 3, () => (pulling = pull(machine)));
    expect(await failureOf(() => file.write(new Uint8Array(size).fill(1)))).toBe(code);
    await pulling;
    machine.pc.host.clock.delay(5e6);
    const end = image.findIndex((byte) => byte !== 1);
    expect([end % 512, end < size / 2]).toEqual([0, true]);
    expect(isSame(image.subarray(end), pattern(size).subarray(end))).toBe(true);
  });
});

describe("floppy", () => {
  test.each([160, 180, 320, 360, 720, 1200, 1440, 1680, 1722, 2880])(
    "reads %i KiB",
    async (kib) => {
      const { machine, image, openDisk } = await bootWithDisk("floppy", { size: kib * KiB });
      await using file = await openDisk();
      expect(await file.seek(-20 * KiB, "end")).toBe((kib - 20) * KiB);
      expect(isSame(await file.read(64 * KiB), image.subarray(-20 * KiB))).toBe(true);
      expect(complaints(machine)).toEqual([]);
    },
  );

  test("has a second node for a second drive", async () => {
    const { machine, chip, openDisk } = await bootWithDisk("floppy");
    expect(nodes(machine)).toEqual(["fd0", "fdc0"]);
    await machine.kernel.modules.unload("floppy");
    chip.insert(new Uint8Array(720 * KiB).fill(7), { drive: 1 });
    await machine.kernel.modules.load("floppy");
    const [first, second] = [await openDisk(), await open(machine, "fd1")];
    expect([...(await second.read(1)), ...(await first.read(1))]).toEqual([7, pattern(1)[0]]);
  });

  test("tries again after an overrun, and switches the motor off when idle", async () => {
    const { machine, image, openDisk } = await bootWithDisk("floppy");
    const { ports, clock } = machine.pc.host;
    await using file = await openDisk();
    const writing = file.write(new Uint8Array(9 * KiB).fill(1));
    clock.schedule(50_000, () => ports.write8(0x0a, 0x06)); // masks channel 2
    await writing;
    expect(image.subarray(0, 9 * KiB).every((byte) => byte === 1)).toBe(true);
    expect(complaints(machine)).toEqual([expect.stringMatching(/status 4. 10 00; trying again/)]);
    clock.delay(4e6);
    expect(ports.read8(0x3f2) & 0xf0).toBe(0);
  });

  test("times out on a jumpered card whose IRQ was given wrong", async () => {
    const card = { name: "card", chip: "floppy", io: "0x370-0x377", irq: 5, dma: 3 };
    const keys = { isa: [card] };
    const wrong = await bootWithDisk("floppy", { keys, parameters: "base=0x370 irq=7 dma=3" });
    expect(await failureOf(wrong.openDisk)).toBe("ETIMEDOUT");
    const right = await bootWithDisk("floppy", { keys, parameters: "base=0x370 irq=5 dma=3" });
    expect(isSame(await (await right.openDisk()).read(512), pattern(512))).toBe(true);
  });
});

describe("ata", () => {
  const keys = { isa: [{ name: "card", chip: "ata", io: ["0x1f0-0x1f7", "0x3f6"], irq: 14 }] };

  test.each([
    ["irq=14", true, []],
    ["irq=0", false, []],
    ["irq=15", false, [expect.stringContaining("finished without an interrupt")]],
  ])("reads a jumpered card's disk with %s", async (irq, isByInterrupt, warnings) => {
    const parameters = `base=0x1f0 ${irq}`;
    const { machine, openDisk } = await bootWithDisk("ata", { keys, parameters });
    await using file = await openDisk();
    expect(isSame(await file.read(64 * KiB), pattern(64 * KiB))).toBe(true);
    expect(interruptCount(machine, 14) > 0).toBe(isByInterrupt);
    expect(complaints(machine)).toEqual(warnings);
  });

  test("tries a read again that the disk could not correct", async () => {
    const { machine, openDisk } = await bootWithDisk("ata", { keys, parameters: "base=0x1f0" });
    await using file = await openDisk();
    const { ports } = machine.pc.host;
    const read8 = ports.read8.bind(ports);
    let hasFailed = false;
    // The status has its error bit until the error register has been read.
    ports.read8 = (port) => {
      if (hasFailed || port !== 0x1f1) return read8(port) | (!hasFailed && port === 0x1f7 ? 1 : 0);
      hasFailed = true;
      return 0x40;
    };
    expect(isSame(await file.read(KiB), pattern(KiB))).toBe(true);
    expect(complaints(machine)).toEqual([expect.stringMatching(/error 0x40; trying again/)]);
  });

  test("an interface with no disk has no node, and is no fault", async () => {
    const machine = await boot({ isapnp: [kinds.ata.card] });
    expect([nodes(machine), complaints(machine), machine.faults()]).toEqual([[], [], []]);
    expect(machine.devices()[0].driver).toBe("ata");
  });
});
