import { installFirmwareReader } from "@plugbus/pc-resources";
import { expect, test } from "vitest";
import {
  attribute,
  boot,
  cat,
  complaints,
  failureOf,
  nodes,
  open,
  pattern,
  pnpCard,
  soundCard,
  write,
} from "./rig.js";

const [RESET, SYNC, SPEED, SETFMT, CHANNELS] = [0x5000, 0x5001, 0xc0045002, 0xc0045005, 0xc0045006];
const [FDEXPORT, PLAY_EXPORTED] = [0x02f0, 0x50f0];

async function bootCard(keys = { isapnp: [soundCard] }, model = "sb16") {
  const machine = await boot(keys);
  const chip = machine.pc.chip("sound", model);
  const formats = new Set();
  chip.onPlay((_, { rate, bits, channels }) => formats.add(`${rate} ${bits} ${channels}`));
  const hasPlayed = (bytes) => Buffer.compare(chip.takeSamples(), bytes) === 0;
  return { machine, chip, formats, hasPlayed, dsp: await open(machine, "dsp0") };
}

async function setFormat(dsp, rate, bits, channels) {
  const answers = [];
  for (const [command, value] of [
    [SPEED, rate],
    [SETFMT, bits],
    [CHANNELS, channels],
  ]) {
    answers.push(await dsp.ioctl(command, value));
  }
  return answers.join(" ");
}

test.each([
  [8000, 8, 1],
  [11_025, 8, 2],
  [22_050, 16, 1],
  [44_100, 16, 2],
])("%i Hz, %i bits and %i channels play without a gap, however they are cut", async (...format) => {
  const { machine, dsp, formats, hasPlayed } = await bootCard();
  expect(await setFormat(dsp, ...format)).toBe(format.join(" "));
  const [rate, bits, channels] = format;
  const second = pattern((rate * bits * channels) / 8);
  const started = machine.pc.host.clock.now();
  for (let at = 0, length = 1; at < second.length; at += length, length = 3 * length + 2) {
    await dsp.write(second.subarray(at, at + length));
  }
  await dsp.close();
  expect([hasPlayed(second), [...formats]]).toEqual([true, [format.join(" ")]]);
  expect(machine.pc.host.clock.now() - started).toBeCloseTo(1e6, -4);
  expect(complaints(machine)).toEqual([]);
  await machine.assertNoLeaks();
});

test("a write that may not block fills both halves, and a reset drops them", async () => {
  const { dsp, chip, hasPlayed } = await bootCard();
  await dsp.ioctl(SYNC);
  const write = () => dsp.write(pattern(5000), { nonBlocking: true });
  expect([await write(), await failureOf(write)]).toEqual([2048, "EAGAIN"]);
  await dsp.ioctl(RESET);
  expect(chip.takeSamples()).toHaveLength(0);
  await dsp.write("ab");
  await dsp.ioctl(SYNC);
  expect(hasPlayed(Buffer.from("ab"))).toBe(true);
});

test.each([8, 16])("a stream records %i bits", async (bits) => {
  const { machine, dsp, chip } = await bootCard();
  await setFormat(dsp, 8000, bits, 1);
  chip.feed(pattern(6000));
  const recorded = [];
  while (recorded.length < 6000) recorded.push(...(await dsp.read(6000 - recorded.length)));
  expect(recorded).toEqual([...pattern(6000)]);
  expect(await failureOf(() => dsp.write("abcd"))).toBe("EBUSY");
  expect(await cat(machine, "dsp0")).toMatch(/^Sound Blaster DSP 4/);
});

test.each([
  ["sb16", "sb16.base=0x240", [1, 5], "44100 16 2"],
  ["sb16", "sb16.base=0x240 sb16.irq=7 sb16.dma=3", [3], "44100 16 2"],
  ["sb", "sb16.base=0x240 sb16.irq=7 sb16.dma=1", [1], "22222 8 1"],
])("a jumpered %s plays with %s", async (chip, cmdline, dma, best) => {
  const isa = [{ name: "sound", chip, io: "0x240-0x24f", irq: 7, dma }];
  const { machine, dsp, formats, hasPlayed } = await bootCard({ isa, cmdline }, chip);
  expect(await setFormat(dsp, 48_000, 16, 2)).toBe(best);
  await dsp.write(pattern(40_000));
  await dsp.close();
  expect([hasPlayed(pattern(40_000)), [...formats]]).toEqual([true, [best]]);
  expect([nodes(machine), complaints(machine)]).toEqual([["dsp0", "opl0"], []]);
});

test("a wrong IRQ ends in an error, and not in a hang", async () => {
  const isa = [{ name: "sound", chip: "sb16", io: "0x220-0x22f", irq: 5, dma: 1 }];
  const { dsp } = await bootCard({ isa, cmdline: "sb16.base=0x220 sb16.irq=7" });
  await expect(dsp.write("abc")).rejects.toThrow("are its IRQ and DMA right?");
});

test("a wrong DMA channel ends in an error and a hint, and not in silence", async () => {
  const isa = [{ name: "sound", chip: "sb16", io: "0x220-0x22f", irq: 5, dma: 1 }];
  const { machine, dsp } = await bootCard({ isa, cmdline: "sb16.base=0x220 sb16.dma=3" });
  const hints = [];
  machine.pc.on("hint", ({ code, message }) => hints.push(`${code}: ${message}`));
  await expect(dsp.write("abc")).rejects.toThrow("are its IRQ and DMA right?");
  expect(hints).toEqual([expect.stringMatching(/^wrong-dma: .*channel 1.*channel 3/)]);
});

test("pulling the card in mid-recording stops the transfer before its buffer is freed", async () => {
  const { machine, dsp } = await bootCard();
  const { ports, clock } = machine.pc.host;
  await dsp.ioctl(SYNC);
  await dsp.read(1024);
  expect(ports.read8(0x0f) & 0x02).toBe(0);
  let unplugging;
  clock.schedule(1000, () => (unplugging = machine.unplug("sound")));
  expect(await failureOf(() => dsp.read())).toBe("ENODEV");
  await unplugging;
  expect(ports.read8(0x0f) & 0x02).toBe(0x02);
  expect(machine.kernel.fs.readText("/proc/dma-buffers")).toBe("");
});

test("a suspend loses no sample and no volume", async () => {
  const isa = [{ name: "sound", chip: "sb16", io: "0x220-0x22f", irq: 5, dma: 1 }];
  const { machine, dsp, hasPlayed } = await bootCard({ isa, cmdline: "sb16.base=0x220" });
  const { kernel, pc } = machine;
  const mixer = (register) => (pc.host.ports.write8(0x224, register), pc.host.ports.read8(0x225));
  await kernel.fs.write(attribute("dsp0", "master_volume"), "31 1");
  const writing = dsp.write(pattern(8000));
  await kernel.suspend();
  pc.host.ports.write16(0x224, 0); // resets the mixer, as a loss of power does
  await kernel.fs.write(attribute("dsp0", "cd_volume"), "2");
  expect([0x30, 0x36].map(mixer)).toEqual([0xc0, 0]);
  await kernel.resume();
  expect([0x30, 0x31, 0x36, 0x37].map(mixer)).toEqual([0xf8, 0x08, 0x10, 0x10]);
  expect(kernel.fs.readText(attribute("dsp0", "master_volume"))).toBe("31 1\n");
  await writing;
  expect(hasPlayed(pattern(8000))).toBe(true);
});

test("the card plays a cylinder from the floppy driver's buffer, even once that has gone", async () => {
  const floppy = pnpCard("PNP0700", [{ io: "0x3f0-0x3f7" }, { irq: 6 }, { dma: 2 }]);
  const { machine, dsp, hasPlayed } = await bootCard({ isapnp: [soundCard, floppy] });
  const image = pattern(1440 * 1024);
  machine.pc.chip("card", "floppy").insert(image);
  const handle = await (await open(machine, "fd0")).ioctl(FDEXPORT, 2);
  const playing = dsp.ioctl(PLAY_EXPORTED, handle);
  await machine.unplug("card");
  await playing;
  expect(hasPlayed(image.subarray(2 * 18_432, 3 * 18_432))).toBe(true);
  expect(await failureOf(() => dsp.ioctl(PLAY_EXPORTED, handle))).toBe("EBADF");
  expect(machine.kernel.fs.readText("/proc/dma-buffers")).toBe("");
});

test("the synthesiser takes an instrument from firmware, and keeps it over a suspend", async () => {
  const { machine, chip } = await bootCard();
  const { kernel } = machine;
  const organ = Buffer.from(`${"SBI\x1a".padEnd(36)}abcdefghij\x05`, "latin1");
  const files = { "opl3/organ.sbi": organ, "opl3/cut.sbi": organ.subarray(0, 46) };
  installFirmwareReader(kernel, (name) => files[name]);
  const choose = (name) => failureOf(() => kernel.fs.write(attribute("opl0", "instrument"), name));
  const outcomes = [await choose("organ\n"), await choose("cut"), await choose("harp")];
  expect(outcomes).toEqual(["no failure", "EINVAL", "ENOENT"]);
  await write(machine, "opl0", Uint8Array.of(0x35, 0));
  await kernel.suspend();
  await kernel.resume();
  // The last voice has the operators 0x12 and 0x15.
  const values = [0x32, 0x35, 0x92, 0xf5, 0xc8].map((register) => chip.opl.register(register));
  expect(String.fromCharCode(...values)).toBe("abgj\x05");
  expect(kernel.fs.readText(attribute("opl0", "instrument"))).toBe("organ\n");
});
