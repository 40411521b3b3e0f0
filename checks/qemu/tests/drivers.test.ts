// Each test runs on our own chips and on QEMU's devices, and expects the same of both.
import { createHash } from "node:crypto";
import { openQemu } from "@plugbus/hosts";
import { bootTestMachine, failEachAcquisition } from "@plugbus/machine/testing";
import { hexBytes } from "@plugbus/pnp-format";
import { describe, expect, test } from "vitest";

const noise = (length, seed) =>
  new Uint8Array(createHash("shake256", { outputLength: length }).update(seed).digest());
const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");
const SOON = { timeout: 60_000 };

/** Files in memory. The machine's writes replace those in `contents`. */
function filesIn(contents) {
  return {
    read: (path) => contents[path].slice(),
    writer: (path) => (parts) => (contents[path] = new Uint8Array(Buffer.concat(parts))),
  };
}

async function readAt({ kernel }, path, position, length) {
  await using file = await kernel.fs.open(path);
  await file.promises.seek(position, "set");
  const parts = [];
  for (let left = length; left > 0; left -= parts.at(-1).length) {
    parts.push(await file.promises.read(left));
    expect(parts.at(-1).length).toBeGreaterThan(0);
  }
  return new Uint8Array(Buffer.concat(parts));
}

async function writeAt({ kernel }, path, position, bytes) {
  await using file = await kernel.fs.open(path);
  if (position > 0) await file.promises.seek(position, "set");
  for (let done = 0; done < bytes.length;) done += await file.promises.write(bytes.subarray(done));
}

const soundCard = (options = {}) => ({
  isa: [
    { name: "card", chip: { name: "sb16", ...options }, io: "0x240-0x24f", irq: 7, dma: [3, 6] },
  ],
  drivers: ["sb16"],
});

async function play({ kernel }, clip, bits) {
  const SNDCTL_DSP_SETFMT = 0xc004_5005;
  await using file = await kernel.fs.open("/dev/dsp0");
  await file.promises.ioctl(SNDCTL_DSP_SETFMT, new Uint8Array(Int32Array.of(bits).buffer));
  for (let done = 0; done < clip.length;) done += await file.promises.write(clip.subarray(done));
}

const logOf = ({ kernel }) =>
  kernel.log
    .entries()
    .map(({ text }) => text)
    .join("\n");

describe.each([
  ["the virtual PC", undefined],
  ["QEMU", openQemu],
])("on %s", (_, host) => {
  const boot = (keys, contents = {}) =>
    bootTestMachine(JSON.stringify({ version: 1, ...keys }), [], {
      host,
      files: filesIn(contents),
    });

  test("serial sends, and receives by interrupt", async () => {
    const isa = [{ name: "com", chip: "uart", io: "0x2e8-0x2ef", irq: 5 }];
    await using machine = await boot({ isa, drivers: ["serial"] });
    expect(logOf(machine)).toContain("ttyS3: 16550A at 0x2e8, IRQ 5");
    const text = hexBytes(noise(1000, "serial"));
    await writeAt(machine, "/dev/ttyS3", 0, Buffer.from(text));
    expect(machine.pc.act("com", "sent")).toBe(text);

    const reading = readStream(machine, "/dev/ttyS3", 200);
    machine.pc.act("com", "send", [text.slice(0, 200)]);
    expect(await reading).toBe(text.slice(0, 200));
    await machine.assertNoLeaks();
  });

  async function readStream({ kernel }, path, length) {
    await using file = await kernel.fs.open(path);
    let text = "";
    while (text.length < length) text += Buffer.from(await file.promises.read(length));
    return text;
  }

  test("parport prints by interrupt on a firmware node, also after a reboot", async () => {
    const nodes = [{ id: "PNP0400", current: { io: "0x278-0x27f", irq: 5 } }];
    await using machine = await boot({ pnpbios: { nodes }, drivers: ["parport"] });
    for (const page of ["The first page\n", "The second page\n"]) {
      expect(logOf(machine)).toContain("lp0: parallel port at 0x278, IRQ 5");
      await writeAt(machine, "/dev/lp0", 0, Buffer.from(page));
      expect(machine.pc.act("pnpbios.00", "printed")).toBe(page);
      await machine.reboot();
    }
  });

  test("an XT has its printer at 0x3bc, and a serial port on line 2", async () => {
    const isa = [
      { name: "lpt", chip: "parallel", io: "0x3bc-0x3be" },
      { chip: "uart", io: "0x2f8-0x2ff", irq: 2 },
    ];
    await using machine = await boot({ board: "xt", isa, drivers: ["parport", "serial"] });
    expect(logOf(machine)).toContain("ttyS1: 16550A at 0x2f8, IRQ 2");
    await writeAt(machine, "/dev/lp0", 0, Buffer.from("A page\n"));
    expect(machine.pc.act("lpt", "printed")).toBe("A page\n");
  });

  test("ne2000 sends frames, and receives enough of them to wrap its ring", async () => {
    const address = [2, 0, 0, 0x12, 0x34, 0x56];
    const chip = { name: "ne2000", address: hexBytes(address, ":") };
    const isa = [{ name: "net", chip, io: "0x340-0x35f", irq: 2 }];
    await using machine = await boot({ isa, drivers: ["ne2000"] });
    expect(logOf(machine)).toMatch(/eth0: .*IRQ 9, 02:00:00:12:34:56/);
    await using file = await machine.kernel.fs.open("/dev/eth0");
    for (const length of [60, 61, 700, ...Array(12).fill(1514)]) {
      const frame = noise(length, `frame ${length}`);
      frame.set(address);
      await file.promises.write(frame);
      await expect.poll(() => machine.pc.act("net", "sent"), SOON).toBe(hexBytes(frame));
      machine.pc.act("net", "receive", [hexBytes(frame)]);
      expect(await file.promises.read(2000)).toEqual(frame);
    }
  });

  const floppy = { io: ["0x3f0-0x3f5", 0x3f7], irq: 6, dma: 2 };
  test.each([
    ["floppy", "/dev/fd0", 1440 * 1024, floppy],
    ["floppy", "/dev/fd0", 720 * 1024, { io: ["0x370-0x375", 0x377], irq: 5, dma: 3 }],
    ["ata", "/dev/hda", 2 << 20, { io: ["0x1f0-0x1f7", 0x3f6], irq: 14 }],
    ["ata", "/dev/hda", 2 << 20, { io: ["0x168-0x16f", 0x36e], irq: 10 }],
    ["ata", "/dev/hda", 2 << 20, { io: ["0x170-0x177", 0x376], irq: 10 }],
  ])("%s reads and writes %s, of %i bytes, at %j", async (name, node, size, resources) => {
    const image = noise(size, name);
    const contents = { "disk.img": image.slice() };
    const isa = [{ chip: { name, image: "disk.img", writable: true }, ...resources }];
    const [position, patch] = [size - 30_001, noise(20_000, "patch")];
    {
      await using machine = await boot({ isa, drivers: [name] }, contents);
      expect(machine.devices()[0].resources).toContainEqual({
        kind: "irq",
        start: resources.irq,
        size: 1,
      });
      expect(logOf(machine)).not.toContain("polled");
      const read = await readAt(machine, node, size - 100_000, 100_000);
      expect(digest(read)).toBe(digest(image.subarray(-100_000)));
      await writeAt(machine, node, position, patch);
    }
    image.set(patch, position);
    expect(digest(contents["disk.img"])).toBe(digest(image));
  });

  test.each([
    ["floppy", "/dev/fd0", "PNP0700", { io: "0x3f0-0x3f5", irq: 6, dma: 2 }],
    ["ata", "/dev/hda", "PNP0600", [{ io: "0x170-0x177" }, { io: 0x376 }, { irq: 15 }]],
  ])(
    "%s reads an image that is not writable, and refuses to write",
    async (name, node, id, current) => {
      const image = noise(1440 * 1024, name);
      const contents = { "disk.img": image };
      const nodes = [{ id, current, chip: { name, image: "disk.img" } }];
      {
        await using machine = await boot({ pnpbios: { nodes }, drivers: [name] }, contents);
        await expect(writeAt(machine, node, 0, new Uint8Array(512))).rejects.toMatchObject({
          code: expect.stringMatching(/^(EROFS|EIO)$/),
        });
        expect(await readAt(machine, node, 0, 1024)).toEqual(image.subarray(0, 1024));
      }
      expect(contents["disk.img"]).toBe(image);
    },
  );

  test.each([8, 16])("sb16 plays %i-bit samples by DMA into a WAV, exactly", async (bits) => {
    // Several blocks, and a last one whose length is no multiple of 4.
    const clip = noise((4001 * bits) / 8, "clip");
    const contents = {};
    {
      await using machine = await boot(soundCard({ wav: "out.wav" }), contents);
      await play(machine, clip, bits);
    }
    const wav = Buffer.from(contents["out.wav"]);
    expect([wav.readUInt16LE(22), wav.readUInt32LE(24), wav.readUInt16LE(34)]).toEqual([
      1,
      8000,
      bits,
    ]);
    expect(digest(wav.subarray(44, 44 + wav.readUInt32LE(40)))).toBe(digest(clip));
  });

  test("a failed acquisition leaves nothing behind", async () => {
    const description =
      "{ version: 1, isa: [{ chip: parallel, io: 0x378-0x37a }], drivers: [parport] }";
    expect((await failEachAcquisition(description, [], { host })).length).toBeGreaterThan(1);
  });
});

// The WAV is written by our own code, so this asks QEMU's mixer what QEMU's card has played.
test.each([8, 16])("QEMU's mixer hears a rising scale of %i-bit levels", async (bits) => {
  const description = JSON.stringify({ version: 1, ...soundCard() });
  await using machine = await bootTestMachine(description, [], { host: openQemu });
  const levels = [-48, -32, -16, 16, 32, 48];
  // The silence pushes the scale out of QEMU's buffers.
  const samples = [...levels.flatMap((level) => Array(667).fill(level)), ...Array(6000).fill(0)];
  const clip =
    bits === 8
      ? Uint8Array.from(samples, (level) => level + 128)
      : new Uint8Array(Int16Array.from(samples, (level) => level << 8).buffer);
  await play(machine, clip, bits);

  const runs = [];
  for (const pair of machine.pc.act("card", "mixer-samples").split(" ")) {
    // To make mono, the mixer adds left and right.
    const level = 16 * Math.round((parseInt(pair, 16) - 128) / 32);
    if (runs.at(-1)?.level !== level) runs.push({ level, seconds: 0 });
    runs.at(-1).seconds += 1 / 8000;
  }
  const heard = runs.filter(({ level, seconds }) => level !== 0 && seconds > 0.04);
  expect(heard.map(({ level }) => level)).toEqual(levels);
  for (const { seconds } of heard) expect(seconds).toBeCloseTo(667 / 8000, 2);
});

test.each([
  ["an AdLib", { chip: "opl2", io: "0x388-0x389" }],
  ["a Sound Blaster", { model: "sb16" }],
])("opl3 plays an A on QEMU's FM chip in %s", async (_, card) => {
  const description = { version: 1, isa: [{ name: "fm", ...card }], drivers: ["sb16", "opl3"] };
  await using machine = await bootTestMachine(JSON.stringify(description), [], { host: openQemu });
  const takeSamples = () =>
    Buffer.from(machine.pc.act("fm", "fm-samples").replaceAll(" ", ""), "hex");
  // One sustained sine wave: F-number 0x244 in block 4 is 440 Hz.
  const note = [0x23, 0x21, 0x43, 0x00, 0x63, 0xf0, 0x83, 0x00, 0x40, 0x3f, 0xa0, 0x44, 0xb0, 0x32];
  await writeAt(machine, "/dev/opl0", 0, Uint8Array.from(note));

  const samples = [];
  const sounding = () => {
    samples.push(...takeSamples());
    const start = samples.findIndex((sample) => Math.abs(sample - 128) > 4);
    return start < 0 ? [] : samples.slice(start);
  };
  await expect.poll(() => sounding().length, SOON).toBeGreaterThan(4000);
  const halfSecond = sounding().slice(0, 4000);
  const cycles = halfSecond.filter((sample, at) => sample >= 128 && halfSecond[at - 1] < 128);
  expect(Math.abs(2 * cycles.length - 440)).toBeLessThan(10);
});
