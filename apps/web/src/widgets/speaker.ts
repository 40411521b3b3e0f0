import type { Clip } from "../engine/sound-recorder.js";

/** The lowest and highest rates that every browser accepts for a buffer. */
const [LOWEST_RATE, HIGHEST_RATE] = [8000, 96_000];

let context: AudioContext | undefined;
let playing: AudioBufferSourceNode[] = [];

function frameCount({ bytes, bits, channels }: Clip): number {
  return Math.floor(bytes.length / (bits / 8) / channels);
}

export function secondsOf(clips: readonly Clip[]): number {
  return clips.reduce((sum, clip) => sum + frameCount(clip) / clip.rate, 0);
}

function bufferOf(clip: Clip): AudioBuffer {
  const { bytes, bits, channels, rate } = clip;
  const sampleRate = Math.min(Math.max(rate, LOWEST_RATE), HIGHEST_RATE);
  const length = frameCount(clip);
  const buffer = new AudioBuffer({ length, sampleRate, numberOfChannels: channels });
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let channel = 0; channel < channels; channel++) {
    const levels = buffer.getChannelData(channel);
    for (let frame = 0; frame < length; frame++) {
      const at = frame * channels + channel;
      levels[frame] =
        bits === 8 ? view.getUint8(at) / 128 - 1 : view.getInt16(2 * at, true) / 32768;
    }
  }
  return buffer;
}

/** Plays the clips one after another, in place of whatever is still playing. */
export function play(clips: readonly Clip[]): void {
  const output = (context ??= new AudioContext());
  void output.resume();
  for (const source of playing) source.stop();
  let start = output.currentTime;
  playing = clips
    .filter((clip) => frameCount(clip) > 0)
    .map((clip) => {
      const buffer = bufferOf(clip);
      const playbackRate = clip.rate / buffer.sampleRate;
      const source = new AudioBufferSourceNode(output, { buffer, playbackRate });
      source.connect(output.destination);
      source.start(start);
      start += secondsOf([clip]);
      return source;
    });
}
