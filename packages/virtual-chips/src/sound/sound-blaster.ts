import { type Chip, type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { openFile } from "../media/files.js";
import { parseWav, type PcmFormat, WavRecorder } from "../media/wav.js";
import { AudioJacks } from "./audio-jacks.js";
import { Dsp } from "./dsp.js";
import { Mixer } from "./mixer.js";
import { Mpu401 } from "./mpu401.js";
import { Opl3 } from "./opl3.js";

const MIDI_INTERRUPT = 0x04;

const REGISTER_NAMES: Readonly<Record<number, readonly [read: string, write?: string]>> = {
  0x4: ["mixer index"],
  0x5: ["mixer data"],
  0x6: ["DSP reset"],
  0xa: ["DSP data"],
  0xc: ["DSP write status", "DSP command"],
  0xe: ["DSP read status"],
  0xf: ["DSP 16-bit acknowledge"],
};

export interface SoundBlasterSetup {
  /** Such as 413 for DSP 4.13. The mixer and the synthesiser are those of that generation. */
  readonly version: number;
  /** The files that it plays into and records from. */
  readonly wav: string | undefined;
  readonly input: string | undefined;
}

/** The audio device of a Sound Blaster: DSP, mixer, MPU-401 and FM chip on one interrupt line. */
export class SoundBlaster implements Chip {
  readonly mpu: Mpu401;
  readonly opl: Opl3;
  readonly #version: number;
  readonly #dsp: Dsp;
  readonly #mixer: Mixer;
  readonly #parts: readonly Chip[];
  readonly #jacks = new AudioJacks();
  readonly #recorder: WavRecorder | undefined;

  constructor(wiring: ChipWiring, { version, wav, input }: SoundBlasterSetup) {
    let midiInterrupt = 0;
    const pending = (): number => this.#dsp.pendingInterrupts | midiInterrupt;
    const shared: ChipWiring = {
      clock: wiring.clock,
      serial: wiring.serial,
      dma: wiring.dma,
      setInterrupt: () => wiring.setInterrupt(pending() !== 0),
      settings: () => wiring.settings(),
      resetMachine: () => wiring.resetMachine(),
    };
    const setMidiInterrupt = (level: boolean): void => {
      midiInterrupt = level ? MIDI_INTERRUPT : 0;
      shared.setInterrupt(level);
    };
    this.#version = version;
    this.#dsp = new Dsp(shared, {
      version,
      jacks: this.#jacks,
      sendMidi: (byte) => this.mpu.transmit(byte),
      playsStereo: () => this.#mixer.playsStereo,
    });
    this.#mixer = new Mixer(shared, version < 400, pending);
    this.mpu = new Mpu401({ ...shared, setInterrupt: setMidiInterrupt });
    this.opl = new Opl3(shared, { isOpl2: version < 302 });
    this.#parts = [this.#dsp, this.#mixer, this.mpu, this.opl];

    const { files } = wiring;
    if (files && input !== undefined) {
      const { samples, format } = openFile(files, input, parseWav);
      this.feed(samples, format);
    }
    if (files && wav !== undefined) {
      const recorder = (this.#recorder = new WavRecorder(files, wav));
      this.onPlay((samples, format) => recorder.add(samples, format));
    }
  }

  /** The samples played since the last call, as a WAV would hold them; at most the newest 1 MiB. */
  takeSamples(): Uint8Array {
    this.serviceDma();
    return this.#jacks.takePlayed();
  }

  /** Follows the samples as they are played. */
  onPlay(listener: (samples: Uint8Array, format: PcmFormat) => void): Disposable {
    return this.#jacks.onPlay(listener);
  }

  /** Queues sound to be recorded. With a format, it is converted to the one that is recorded. */
  feed(samples: Uint8Array, format?: PcmFormat): void {
    this.serviceDma();
    this.#jacks.feed(samples, format);
  }

  serviceDma(): void {
    this.#dsp.serviceDma();
  }

  flush(): void {
    this.serviceDma();
    this.#recorder?.flush();
  }

  registerName(window: number, offset: number, direction: "read" | "write"): string | undefined {
    const part = this.#partAt(window, offset);
    if (part?.registerName) return part.registerName(0, offset, direction);
    const [read, write = read] = (part && REGISTER_NAMES[offset]) ?? [];
    return direction === "read" ? read : write;
  }

  read8(window: number, offset: number): number {
    return this.#partAt(window, offset)?.read8(0, offset) ?? UNDRIVEN;
  }

  write8(window: number, offset: number, value: number): void {
    this.#partAt(window, offset)?.write8(0, offset, value);
  }

  reset(): void {
    for (const part of this.#parts) part.reset();
  }

  save(): unknown {
    return this.#parts.map((part) => part.save());
  }

  restore(state: unknown): void {
    this.#parts.forEach((part, index) => part.restore((state as unknown[])[index]));
  }

  #partAt(window: number, offset: number): Chip | undefined {
    // The 8-bit cards have no MPU-401, so their synthesiser is in the second window.
    if (window > 0) return (this.#version < 400 ? [this.opl] : [this.mpu, this.opl])[window - 1];
    if (offset === 8 || offset === 9) return this.opl;
    if (offset >= 6) return this.#dsp;
    if (this.#version < 300) return undefined;
    return offset < 4 ? this.opl : this.#mixer;
  }
}
