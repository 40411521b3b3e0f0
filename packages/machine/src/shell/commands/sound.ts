import { ioctlNumber, KernelError } from "@plugbus/driver-core";
import type { OpenFile } from "@plugbus/driver-core";
import { concatBytes, readNumber } from "@plugbus/pnp-format";
import { readOperands } from "../arguments.js";
import { numberArgument, secondsArgument } from "../session.js";
import type { Call, Commands } from "../session.js";
import { openSource, type Source } from "../streams.js";

/**
 * The OSS ioctl for each setting. The OSS numbers of the two sample formats, 8 and 16, equal their
 * sample widths.
 */
const ioctls = {
  bits: ioctlNumber("read-write", "P", 5, 4),
  channels: ioctlNumber("read-write", "P", 6, 4),
  rate: ioctlNumber("read-write", "P", 2, 4),
};
const settings = ["bits", "channels", "rate"] as const;
type Format = Partial<Record<(typeof settings)[number], number>>;

/** The older cards reach only some rates. */
const rateTolerance = 0.02;
const chunkSize = 0x4000;
const longestRecording = 300;
const wavPcm = 1;

/** Reads up to the samples of a WAV file. Anything else is taken to be samples from its start. */
async function readHeader(source: Source, name: string): Promise<Format & { length: number }> {
  const tagAt = (bytes: Uint8Array, at: number): string =>
    String.fromCharCode(...bytes.subarray(at, at + 4));
  const refusal = (cause: string): KernelError => new KernelError("EINVAL", `${name}: ${cause}`);
  const { size } = source;
  if (size === undefined || size === Infinity) throw refusal("it has no end; pipe it through dd");
  const riff = await source.read(12);
  if (tagAt(riff, 0) !== "RIFF" || tagAt(riff, 8) !== "WAVE") {
    await source.seek(0);
    return { length: size };
  }
  let format: Format | undefined;
  for (let at = 12; at + 8 <= size;) {
    await source.seek(at);
    const header = await source.read(8);
    const length = readNumber(header, 4, 4);
    if (length > size - at - 8) throw refusal(`the chunk at byte ${at} is cut short`);
    if (tagAt(header, 0) === "data" && format) return { ...format, length };
    if (tagAt(header, 0) === "fmt " && length >= 16) {
      const fields = await source.read(16);
      const field = (offset: number, width = 2): number => readNumber(fields, offset, width);
      format = { channels: field(2), rate: field(4, 4), bits: field(14) };
      if (field(0) !== wavPcm || Object.values(format).includes(0)) {
        throw refusal("its samples are not plain PCM");
      }
    }
    at += 8 + length + (length % 2);
  }
  throw refusal("a WAV file needs a format chunk and then a data chunk");
}

/**
 * Sets a format while `use` runs, and then restores the old one. Operands such as `rate=22050`
 * override `wanted`.
 */
async function withFormat(
  { session }: Call,
  words: readonly string[],
  wanted: Format,
  use: (dsp: OpenFile, bytesPerFrame: number, rate: number) => Promise<void>,
): Promise<void> {
  const operands = readOperands(words, ["device", ...settings]);
  await using dsp = await session.fs.open(session.path(operands.device ?? "/dev/dsp0"));
  const before = new Map<number, number>();
  const actual = { bits: 0, channels: 0, rate: 0 };
  try {
    for (const key of settings) {
      const present = await dsp.ioctl(ioctls[key], 0);
      before.set(ioctls[key], present);
      const given = operands[key];
      const value = given === undefined ? (wanted[key] ?? present) : numberArgument(given, 1e6);
      actual[key] = await dsp.ioctl(ioctls[key], value);
      if (Math.abs(actual[key] - value) > value * rateTolerance) {
        const message = `${dsp.path} cannot take ${key}=${value}, and offers ${actual[key]}`;
        throw new KernelError("EINVAL", message);
      }
    }
    await use(dsp, (actual.bits / 8) * actual.channels, actual.rate);
  } finally {
    // Setting a format also waits for the end of the sound.
    for (const [command, value] of before) await dsp.ioctl(command, value);
  }
}

export const soundCommands: Commands = {
  play: {
    usage: "[PATH] [KEY=VALUE...]",
    summary: "play a WAV file or raw samples; the keys are device, rate, bits and channels",
    async run(call) {
      const hasPath = call.args[0]?.includes("=") === false;
      const [name = "-", ...words] = hasPath ? call.args : ["-", ...call.args];
      await using source = await openSource(call, name);
      const { length, ...format } = await readHeader(source, hasPath ? name : "the input");
      if (length === 0) throw new KernelError("ENODATA", "there are no samples to play");
      await withFormat(call, words, format, async (dsp) => {
        for (let left = length; left > 0; left -= chunkSize) {
          await dsp.write(await source.read(Math.min(left, chunkSize)));
        }
      });
    },
  },
  record: {
    usage: "SECONDS [KEY=VALUE...]",
    summary: "print raw samples from the sound input; it has the keys of play",
    run(call) {
      const [text = "", ...words] = call.args;
      const seconds = secondsArgument(text, longestRecording);
      return withFormat(call, words, {}, async (dsp, bytesPerFrame, rate) => {
        const pieces = [];
        for (let left = Math.round(seconds * rate) * bytesPerFrame; left > 0;) {
          const piece = await dsp.read(left);
          if (piece.length === 0) break;
          pieces.push(piece);
          left -= piece.length;
        }
        call.print(concatBytes(pieces));
      });
    },
  },
};
