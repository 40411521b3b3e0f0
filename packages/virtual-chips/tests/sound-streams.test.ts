import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { dmaInto, memoryFiles, onBench, pattern } from "./bench.js";

const RATE_8000 = [0x41, 0x1f, 0x40];

function card(memory, { name = "sb16", options = {}, ...wiring } = {}) {
  const dma = dmaInto(memory);
  const bench = onBench(name, options, [], { dma, ...wiring });
  const run = (...bytes) => (bench.write(0xc, ...bytes), bench.clock.delay(1e6));
  return { ...bench, dma, run };
}

/** A WAV file of 16-bit stereo, made by the card itself. */
function stereoWav(samples, rate) {
  const files = memoryFiles();
  const memory = new Uint8Array(Int16Array.from(samples).buffer);
  const { run, chip } = card(memory, { options: { wav: "a.wav" }, files });
  run(0x41, rate >> 8, rate & 0xff, 0xb0, 0x30, samples.length - 1, 0);
  chip.flush();
  return files.contents["a.wav"];
}

describe("playing", () => {
  it("takes the samples at their rate", () => {
    const { write, clock, chip, pin } = card(pattern(800));
    write(0xc, ...RATE_8000, 0xc0, 0x00, 0x1f, 0x03);
    clock.delay(25_000);
    expect([chip.takeSamples(), pin.level]).toEqual([pattern(200), false]);
    clock.delay(75_000);
    expect([chip.takeSamples(), pin.level]).toEqual([pattern(800).slice(200), true]);
  });

  it.each([
    ["signed bytes", [0xc0, 0x10, 3, 0], 1, [0x80, 0x81, 0x82, 0x83]],
    ["signed words", [0xb0, 0x10, 1, 0], 5, [0, 1, 2, 3]],
    ["unsigned words", [0xb0, 0x00, 1, 0], 5, [0, 0x81, 2, 0x83]],
  ])("turns %s into those of a WAV", (_kind, command, channel, samples) => {
    const { run, chip, dma } = card(pattern(4));
    run(...command);
    expect([dma.channel, [...chip.takeSamples()]]).toEqual([channel, samples]);
  });

  it("sends words over the byte channel of a card with no word channel", () => {
    const { run, dma } = card(pattern(4), { settings: () => ({ irq: 5, dma: [1, 3] }) });
    run(0xb0, 0x10, 1, 0);
    expect(dma.channel).toBe(1);
  });

  it("expands ADPCM from its reference byte", () => {
    const { run, chip } = card(Uint8Array.of(100, 0x15, 0x9f));
    run(0x75, 2, 0);
    expect([...chip.takeSamples()]).toEqual([100, 101, 106, 104, 90]);
  });

  it("is stereo on a Pro by its mixer's switch, and deaf in high-speed mode", () => {
    const { chip, write, run, read } = card(pattern(8), {
      name: "sb",
      options: { version: "3.02" },
    });
    const formats = [];
    chip.onPlay((_samples, format) => formats.push(format));
    write(4, 0x0e);
    write(5, 0x02);
    run(0x40, 206, 0x48, 7, 0, 0x90);
    expect([formats[0], read(0xc) & 0x80]).toEqual([{ rate: 10000, bits: 8, channels: 2 }, 0x80]);
  });

  it("writes a WAV, and a second one when the format changes", () => {
    const files = memoryFiles();
    const { run, chip } = card(pattern(7), { options: { wav: "out.wav" }, files });
    chip.flush();
    expect(files.contents).toEqual({});
    run(...RATE_8000, 0xc0, 0x00, 2, 0);
    run(0xb0, 0x30, 1, 0);
    chip.flush();
    const hex = (name) => Buffer.from(files.contents[name]).toString("hex");
    expect(hex("out.wav")).toBe(
      "524946462800000057415645666d74201000000001000100401f0000401f000001000800646174610300000000010200",
    );
    expect(hex("out-2.wav")).toMatch(/0200401f0000007d000004001000646174610400000003040506$/);
  });
});

describe("recording", () => {
  it("takes what was fed, and then silence", () => {
    const memory = new Uint8Array(4);
    const { run, chip, pin } = card(memory);
    chip.feed(Uint8Array.of(1, 2));
    run(0x24, 3, 0);
    expect([[...memory], pin.level]).toEqual([[1, 2, 0x80, 0x80], true]);
  });

  it("converts an input file to the format that is recorded", () => {
    const files = memoryFiles({ in: stereoWav([0x1000, 0x3000, 0, 0, -0x2000, -0x2000], 16000) });
    const memory = new Uint8Array(3);
    card(memory, { options: { input: "in" }, files }).run(...RATE_8000, 0xc8, 0x00, 2, 0);
    expect([...memory]).toEqual([0xa0, 0x60, 0x80]);
  });

  it("takes a damaged input file or names its fault, and never crashes", () => {
    const wav = stereoWav([1, 2, 3, 4], 8000);
    const damage = fc.array(fc.tuple(fc.nat(wav.length - 1), fc.nat(255)), { maxLength: 4 });
    fc.assert(
      fc.property(damage, fc.nat(wav.length), (changes, cut) => {
        const bytes = wav.slice();
        for (const [at, value] of changes) bytes[at] = value;
        const files = memoryFiles({ in: bytes.slice(0, wav.length - (cut % 3 ? 0 : cut)) });
        try {
          card(new Uint8Array(8), { options: { input: "in" }, files }).run(0xb8, 0x30, 3, 0);
        } catch (error) {
          expect(error.message).toMatch(/^in: (this|expected) /);
        }
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});
