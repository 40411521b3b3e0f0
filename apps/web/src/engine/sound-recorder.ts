import type { Kernel } from "@plugbus/driver-core";
import type { PcmFormat } from "@plugbus/virtual-chips";
import type { VirtualPc } from "@plugbus/virtual-pc";

/** Samples as a Sound Blaster played them: unsigned if 8-bit, and signed little-endian if 16-bit. */
export interface Clip extends PcmFormat {
  readonly bytes: Uint8Array;
}

const MOST_BYTES = 16 * 2 ** 20;

/** Collects what the sound cards play. Virtual time is not real time, so it is heard afterwards. */
export class SoundRecorder {
  #parts: { readonly format: PcmFormat; readonly chunks: Uint8Array[] }[] = [];
  #size = 0;

  /** Call it before each boot. */
  watch(pc: VirtualPc, kernel: Kernel): void {
    for (const { name, model } of pc.devices()) {
      if (model !== "sb16" && model !== "sb") continue;
      kernel.use(pc.chip(name, model).onPlay((samples, format) => this.#add(samples, format)));
    }
  }

  /** What has been played since the last call, as one clip for each change of format. */
  take(): Clip[] {
    const clips = this.#parts.map(({ format, chunks }) => {
      const bytes = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
      let offset = 0;
      for (const chunk of chunks) {
        bytes.set(chunk, offset);
        offset += chunk.length;
      }
      return { ...format, bytes };
    });
    [this.#parts, this.#size] = [[], 0];
    return clips;
  }

  #add(samples: Uint8Array, { rate, bits, channels }: PcmFormat): void {
    this.#size += samples.length;
    if (this.#size > MOST_BYTES) return;
    const last = this.#parts.at(-1);
    if (
      last?.format.rate === rate &&
      last.format.bits === bits &&
      last.format.channels === channels
    )
      last.chunks.push(samples.slice());
    else this.#parts.push({ format: { rate, bits, channels }, chunks: [samples.slice()] });
  }
}
