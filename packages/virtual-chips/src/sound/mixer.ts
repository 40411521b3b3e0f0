import { type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { RegisterChip } from "../base/register-chip.js";

const RESET = 0x00;
const PRO_MICROPHONE = 0x0a;
const PRO_INPUT = 0x0c;
const PRO_OUTPUT = 0x0e;
const FIRST_LEVEL = 0x30;
const MICROPHONE = 0x3a;
const IRQ_SELECT = 0x80;
const DMA_SELECT = 0x81;
const INTERRUPT_STATUS = 0x82;

/** Registers 0x30-0x47: master, voice, MIDI, CD, line, mic, speaker, switches, gains and tone. */
const DEFAULT_LEVELS: readonly number[] = [
  0xc0, 0xc0, 0xc0, 0xc0, 0xc0, 0xc0, 0, 0, 0, 0, 0, 0, 0x1f, 0x15, 0x0b, 0, 0, 0, 0, 0, 0x80, 0x80,
  0x80, 0x80,
];
const LEVEL_MASKS: readonly number[] = [
  0xf8, 0xf8, 0xf8, 0xf8, 0xf8, 0xf8, 0xf8, 0xf8, 0xf8, 0xf8, 0xf8, 0xc0, 0x1f, 0x7f, 0x7f, 0xc0,
  0xc0, 0xc0, 0xc0, 0x01, 0xf0, 0xf0, 0xf0, 0xf0,
];
/** The Sound Blaster Pro packs a stereo pair into one register; the value is the left one. */
const PRO_PAIRS: Readonly<Record<number, number>> = {
  0x22: 0x30,
  0x04: 0x32,
  0x26: 0x34,
  0x28: 0x36,
  0x2e: 0x38,
};
const IRQ_BITS: Readonly<Record<number, number>> = { 9: 0x01, 5: 0x02, 7: 0x04, 10: 0x08 };

interface MixerState {
  index: number;
  levels: number[];
  /** The Sound Blaster Pro's input and output switches, by register. */
  switches: Record<number, number>;
}

const STEREO_OUTPUT = 0x02;

function atPowerOn(): MixerState {
  return { index: 0, levels: [...DEFAULT_LEVELS], switches: { [PRO_INPUT]: 0, [PRO_OUTPUT]: 0 } };
}

/**
 * The Sound Blaster 16's CT1745 mixer, or the Pro's CT1345, with only the registers below 0x30.
 * As on the Plug and Play cards, the IRQ and DMA registers are read-only.
 */
export class Mixer extends RegisterChip<MixerState> {
  readonly #pendingInterrupts: () => number;
  readonly #isPro: boolean;

  constructor(wiring: ChipWiring, isPro: boolean, pendingInterrupts: () => number) {
    super(wiring, atPowerOn);
    this.#isPro = isPro;
    this.#pendingInterrupts = pendingInterrupts;
  }

  get playsStereo(): boolean {
    return this.#isPro && ((this.state.switches[PRO_OUTPUT] ?? 0) & STEREO_OUTPUT) !== 0;
  }

  override restore(state: unknown): void {
    super.restore(this.withNewFields(state));
  }

  read8(_window: number, offset: number): number {
    const { index } = this.state;
    if ((offset & 1) === 0) return index;
    if (this.#isPro && index >= FIRST_LEVEL) return UNDRIVEN;
    if (index === PRO_MICROPHONE) return this.#level(MICROPHONE) >> 5;
    if (index === IRQ_SELECT) return IRQ_BITS[this.wiring.settings().irq ?? 0] ?? 0;
    if (index === DMA_SELECT) {
      return this.wiring.settings().dma.reduce((mask, channel) => mask | (1 << channel), 0);
    }
    if (index === INTERRUPT_STATUS) return this.#pendingInterrupts();
    const left = PRO_PAIRS[index];
    if (left === undefined) return this.state.switches[index] ?? this.#level(index);
    return (this.#level(left) & 0xf0) | (this.#level(left + 1) >> 4);
  }

  write8(_window: number, offset: number, value: number): void {
    const { index } = this.state;
    const left = PRO_PAIRS[index];
    if ((offset & 1) === 0) {
      this.state.index = value;
    } else if (index === RESET) {
      this.state = atPowerOn();
    } else if (index === PRO_MICROPHONE) {
      this.#setLevel(MICROPHONE, (value << 5) | 0x18);
    } else if (index in this.state.switches) {
      this.state.switches[index] = value;
    } else if (left === undefined) {
      if (!this.#isPro) this.#setLevel(index, value);
    } else {
      this.#setLevel(left, value | 0x08);
      this.#setLevel(left + 1, (value << 4) | 0x08);
    }
  }

  #level(index: number): number {
    return this.state.levels[index - FIRST_LEVEL] ?? UNDRIVEN;
  }

  #setLevel(index: number, value: number): void {
    const mask = LEVEL_MASKS[index - FIRST_LEVEL];
    if (mask !== undefined) this.state.levels[index - FIRST_LEVEL] = value & mask;
  }
}
