import type { ChipWiring } from "../base/chip.js";
import { frameLength } from "../media/wav.js";
import { decodeAdpcm } from "./adpcm.js";
import { type AudioJacks, silence } from "./audio-jacks.js";
import { type DspState, interruptOf, type Stream } from "./dsp-state.js";

const FIRST_WORD_CHANNEL = 5;

function bytesPerSecond({ format, packing }: Stream): number {
  return (format.rate * frameLength(format)) / packing;
}

/** When the block ends, if nothing holds it up. */
export function blockEnd(stream: Stream | null): number | null {
  if (stream?.status !== "running") return null;
  return (
    stream.since + Math.ceil(((stream.moved + stream.bytesLeft) * 1e6) / bytesPerSecond(stream))
  );
}

/** Moves all the samples that have fallen due since the last call, in as few requests as it can. */
export function advanceStream(dsp: DspState, wiring: ChipWiring, jacks: AudioJacks): void {
  const now = wiring.clock.now();
  for (let stream = dsp.stream; stream; stream = dsp.stream) {
    const wanted = bytesDue(stream, now);
    if (wanted === 0) return;
    const { length, isRefused } = move(dsp, stream, wanted, wiring, jacks);
    if (stream.status === "stalled") Object.assign(stream, { since: now, moved: 0 });
    else stream.moved += length;
    stream.status = isRefused ? "stalled" : "running";
    stream.bytesLeft -= length;
    if (isRefused) return;
    if (stream.bytesLeft > 0) continue;
    dsp.interrupts |= interruptOf(stream);
    stream.bytesLeft = stream.blockLength;
    if (!stream.autoInitialise) dsp.stream = null;
  }
}

function bytesDue(stream: Stream, now: number): number {
  const sampleLength = stream.format.bits / 8;
  if (stream.status !== "running") return stream.status === "stalled" ? sampleLength : 0;
  if (now >= (blockEnd(stream) ?? Infinity)) return stream.bytesLeft;
  const elapsed = ((now - stream.since) * bytesPerSecond(stream)) / 1e6;
  const due = Math.floor(elapsed / sampleLength) * sampleLength - stream.moved;
  return Math.max(0, Math.min(due, stream.bytesLeft));
}

/** With no word channel, as on the ViBRA 16X, 16-bit samples go over the byte channel. */
function channelFor({ format }: Stream, channels: readonly number[]): number | undefined {
  const wordChannel = channels.find((channel) => channel >= FIRST_WORD_CHANNEL);
  const byteChannel = channels.find((channel) => channel < FIRST_WORD_CHANNEL);
  return format.bits === 16 ? (wordChannel ?? byteChannel) : byteChannel;
}

function move(
  dsp: DspState,
  stream: Stream,
  wanted: number,
  wiring: ChipWiring,
  jacks: AudioJacks,
): { length: number; isRefused: boolean } {
  const { kind, format, packing } = stream;
  if (kind === "silence") {
    jacks.play(silence(wanted, format), format);
    return { length: wanted, isRefused: false };
  }
  const channel = channelFor(stream, wiring.settings().dma) ?? -1;
  const direction = kind === "record" ? "toMemory" : "fromMemory";
  const bytes =
    kind === "record" ? flipped(jacks.peek(wanted, format), stream) : new Uint8Array(wanted);
  let length = 0;
  while (length < wanted) {
    const moved = wiring.dma?.[direction](channel, bytes.subarray(length));
    // On a channel that nobody has programmed, the block takes its time and carries nothing.
    if (!moved) return { length: wanted, isRefused: false };
    length += moved.length;
    if (!moved.terminalCount) break;
  }
  if (kind === "record") {
    jacks.record(length, format);
  } else {
    const data = bytes.subarray(0, length);
    jacks.play(
      packing === 1 ? flipped(data, stream) : decodeAdpcm(dsp.adpcm, data, packing),
      format,
    );
  }
  return { length, isRefused: length < wanted };
}

/** Turns signed samples into unsigned ones or back, in place, if the stream needs that. */
function flipped(bytes: Uint8Array, { flipsSign, format }: Stream): Uint8Array {
  const step = format.bits / 8;
  for (let at = step - 1; flipsSign && at < bytes.length; at += step) {
    bytes[at] = (bytes[at] ?? 0) ^ 0x80;
  }
  return bytes;
}
