import { subscribe } from "../base/listeners.js";
import { ByteLog } from "../media/byte-log.js";
import { frameLength, type PcmFormat } from "../media/wav.js";

export type PlayListener = (samples: Uint8Array, format: PcmFormat) => void;

interface Clip {
  readonly samples: Uint8Array;
  /** Without one, the bytes are taken to be in whatever format is being recorded. */
  readonly format: PcmFormat | undefined;
  /** In bytes, or with a format in frames, which need not be whole. */
  position: number;
}

const KEPT_OUTPUT = 2 ** 20;
/** Direct output has no rate of its own: the program times each sample. */
const DIRECT_FORMAT: PcmFormat = { rate: 8000, bits: 8, channels: 1 };

export function silence(length: number, { bits }: PcmFormat): Uint8Array {
  return new Uint8Array(length).fill(bits === 8 ? 0x80 : 0);
}

/** Line out and line in. They are outside the card, so a reset leaves them alone. */
export class AudioJacks {
  readonly #listeners = new Set<PlayListener>();
  readonly #played = new ByteLog();
  #input: Clip[] = [];
  /** Which channel the next recorded sample is for. */
  #channel = 0;

  onPlay(listener: PlayListener): Disposable {
    return subscribe(this.#listeners, listener);
  }

  play(samples: Uint8Array, format: PcmFormat = DIRECT_FORMAT): void {
    if (samples.length === 0) return;
    this.#played.add(samples);
    this.#played.trim(KEPT_OUTPUT);
    for (const listener of this.#listeners) listener(samples, format);
  }

  takePlayed(): Uint8Array {
    return this.#played.take(KEPT_OUTPUT);
  }

  feed(samples: Uint8Array, format?: PcmFormat): void {
    this.#input.push({ samples, format, position: 0 });
  }

  /** The next `length` bytes at the input, followed by silence once all clips have ended. */
  record(length: number, format: PcmFormat = DIRECT_FORMAT): Uint8Array {
    const bytes = silence(length, format);
    for (let done = 0, clip = this.#input[0]; clip && done < length; clip = this.#input[0]) {
      const rest = bytes.subarray(done);
      done += clip.format ? this.#convert(clip, clip.format, rest, format) : copy(clip, rest);
      if (done < length) this.#input.shift();
    }
    return bytes;
  }

  /** What `record` would return, left at the input: the DMA controller may take only a part. */
  peek(length: number, format: PcmFormat): Uint8Array {
    const [input, channel] = [this.#input.map((clip) => ({ ...clip })), this.#channel];
    const bytes = this.record(length, format);
    [this.#input, this.#channel] = [input, channel];
    return bytes;
  }

  /** Takes the nearest earlier frame, and mixes stereo down if need be. Returns the bytes made. */
  #convert(clip: Clip, from: PcmFormat, into: Uint8Array, to: PcmFormat): number {
    const frames = Math.floor(clip.samples.length / frameLength(from));
    const level = (channel: number): number => {
      const at = Math.floor(clip.position) * frameLength(from) + (channel * from.bits) / 8;
      const [first = 0, second = 0] = clip.samples.subarray(at, at + 2);
      return from.bits === 8 ? (first - 0x80) << 8 : ((second << 24) >> 16) | first;
    };
    let done = 0;
    while (done < into.length && clip.position < frames) {
      this.#channel %= to.channels;
      const isMixed = from.channels > to.channels;
      const value = isMixed ? (level(0) + level(1)) >> 1 : level(this.#channel % from.channels);
      if (to.bits === 16) into[done++] = value;
      into[done++] = (value >> 8) + (to.bits === 8 ? 0x80 : 0);
      if (++this.#channel === to.channels) clip.position += from.rate / to.rate;
    }
    return done;
  }
}

function copy(clip: Clip, into: Uint8Array): number {
  const piece = clip.samples.subarray(clip.position, clip.position + into.length);
  into.set(piece);
  clip.position += piece.length;
  return piece.length;
}
