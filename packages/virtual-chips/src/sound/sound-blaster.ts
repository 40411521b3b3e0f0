import { type Chip, type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { Dsp } from "./dsp.js";
import { Mixer } from "./mixer.js";
import { Mpu401 } from "./mpu401.js";
import { Opl3 } from "./opl3.js";

const WINDOW = { main: 0, midi: 1, synthesiser: 2 } as const;
const MIDI_INTERRUPT = 0x04;

/** The audio device of a Sound Blaster 16: DSP, mixer, MPU-401 and OPL3 on one interrupt line. */
export class SoundBlaster implements Chip {
  readonly mpu: Mpu401;
  readonly opl: Opl3;
  readonly #dsp: Dsp;
  readonly #mixer: Mixer;
  readonly #parts: readonly Chip[];

  constructor(wiring: ChipWiring) {
    let midiInterrupt = 0;
    const pending = (): number => this.#dsp.pendingInterrupts | midiInterrupt;
    const shared: ChipWiring = {
      clock: wiring.clock,
      serial: wiring.serial,
      setInterrupt: () => wiring.setInterrupt(pending() !== 0),
      settings: () => wiring.settings(),
      resetMachine: () => wiring.resetMachine(),
    };
    const setMidiInterrupt = (level: boolean): void => {
      midiInterrupt = level ? MIDI_INTERRUPT : 0;
      shared.setInterrupt(level);
    };
    this.#dsp = new Dsp(shared);
    this.#mixer = new Mixer(shared, pending);
    this.mpu = new Mpu401({ ...shared, setInterrupt: setMidiInterrupt });
    this.opl = new Opl3(shared);
    this.#parts = [this.#dsp, this.#mixer, this.mpu, this.opl];
  }

  /** The 8-bit samples played in direct mode since the last call. */
  takeSamples(): Uint8Array {
    return this.#dsp.takeSamples();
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
    if (window === WINDOW.midi) return this.mpu;
    if (window === WINDOW.synthesiser) return this.opl;
    if (window !== WINDOW.main) return undefined;
    if (offset < 4 || offset === 8 || offset === 9) return this.opl;
    return offset < 6 ? this.#mixer : this.#dsp;
  }
}
