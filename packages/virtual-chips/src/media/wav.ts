import { HardwareError } from "../base/errors.js";
import { ByteLog } from "./byte-log.js";
import { hasText, type MediaFiles, type MediaWriter, openWriter } from "./files.js";

/** Samples as a WAV file holds them: 8 bits unsigned, or 16 bits signed with the low byte first. */
export interface PcmFormat {
  /** Frames a second. */
  readonly rate: number;
  readonly bits: 8 | 16;
  readonly channels: 1 | 2;
}

const HEADER_LENGTH = 44;
const PCM = 1;
const EXTENSIBLE = 0xfffe;
/** A program that keeps changing the format must not fill a folder. */
const FILE_LIMIT = 100;

export function frameLength({ bits, channels }: PcmFormat): number {
  return (bits / 8) * channels;
}

function header(format: PcmFormat, dataLength: number): Uint8Array {
  const bytes = new Uint8Array(HEADER_LENGTH);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode("RIFF....WAVEfmt "));
  view.setUint32(4, HEADER_LENGTH - 8 + dataLength + (dataLength & 1), true);
  view.setUint32(16, 16, true);
  view.setUint16(20, PCM, true);
  view.setUint16(22, format.channels, true);
  view.setUint32(24, format.rate, true);
  view.setUint32(28, format.rate * frameLength(format), true);
  view.setUint16(32, frameLength(format), true);
  view.setUint16(34, format.bits, true);
  bytes.set(new TextEncoder().encode("data"), 36);
  view.setUint32(40, dataLength, true);
  return bytes;
}

export function parseWav(bytes: Uint8Array): { samples: Uint8Array; format: PcmFormat } {
  if (!hasText(bytes, 0, "RIFF") || !hasText(bytes, 8, "WAVE")) {
    throw new HardwareError("EINVAL", "this is not a WAV file");
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let format: PcmFormat | undefined;
  for (let at = 12; at + 8 <= bytes.length;) {
    const length = view.getUint32(at + 4, true);
    // A recorder that wrote to a pipe leaves a length that reaches past the end.
    const body = bytes.subarray(at + 8, at + 8 + length);
    if (hasText(bytes, at, "fmt ") && body.length >= 16) format = parseFormat(body);
    if (hasText(bytes, at, "data") && format) return { samples: body, format };
    at += 8 + length + (length & 1);
  }
  throw new HardwareError("EINVAL", `this WAV file has no ${format ? "data" : "format"} chunk`);
}

function parseFormat(chunk: Uint8Array): PcmFormat {
  const view = new DataView(chunk.buffer, chunk.byteOffset, chunk.length);
  const word = (at: number): number => view.getUint16(at, true);
  const encoding = word(0) === EXTENSIBLE && chunk.length >= 26 ? word(24) : word(0);
  const [channels, rate, bits] = [word(2), view.getUint32(4, true), word(14)];
  const isPcm = encoding === PCM && rate > 0;
  if (isPcm && (bits === 8 || bits === 16) && (channels === 1 || channels === 2)) {
    return { rate, bits, channels };
  }
  const found = `encoding ${encoding}, ${bits} bits, ${channels} channels, ${rate} Hz`;
  throw new HardwareError("EINVAL", `expected 8- or 16-bit PCM, mono or stereo; found ${found}`);
}

interface Take {
  readonly format: PcmFormat;
  readonly samples: ByteLog;
}

/** Collects what a card plays. A WAV has one format, so each change of format starts a new file. */
export class WavRecorder {
  readonly #files: MediaFiles;
  readonly #path: string;
  readonly #writers: MediaWriter[];
  readonly #takes: Take[] = [];
  /** How many takes, from the first, are in their files as they stand. */
  #saved = 0;
  #length = 0;
  #isCutShort = false;

  constructor(files: MediaFiles, path: string) {
    this.#files = files;
    this.#path = path;
    this.#writers = [openWriter(files, path, "wav")];
  }

  add(samples: Uint8Array, format: PcmFormat): void {
    let take = this.#takes.at(-1);
    if (!take || !isSameFormat(take.format, format)) take = { format, samples: new ByteLog() };
    const isNew = take !== this.#takes.at(-1);
    this.#length += samples.length;
    if (isNew && this.#takes.length === FILE_LIMIT) this.#length = Infinity;
    if (this.#length > ByteLog.limit) {
      this.#isCutShort = true;
      return;
    }
    if (isNew) this.#takes.push(take);
    take.samples.add(samples);
    this.#saved = Math.min(this.#saved, this.#takes.length - 1);
  }

  flush(): void {
    for (const { format, samples } of this.#takes.slice(this.#saved)) {
      const path = this.#path.replace(/(\.[^./\\]*)?$/, `-${this.#saved + 1}$1`);
      const write = (this.#writers[this.#saved] ??= openWriter(this.#files, path, "wav"));
      const padding = new Uint8Array(samples.length & 1);
      write([header(format, samples.length), ...samples.parts(), padding]);
      this.#saved++;
    }
    if (!this.#isCutShort) return;
    this.#isCutShort = false;
    const limits = `${ByteLog.limit / 2 ** 20} MiB or ${FILE_LIMIT} changes of format`;
    throw new HardwareError("EINVAL", `${this.#path}: the recording stops after ${limits}`);
  }
}

function isSameFormat(one: PcmFormat, other: PcmFormat): boolean {
  return one.rate === other.rate && one.bits === other.bits && one.channels === other.channels;
}
