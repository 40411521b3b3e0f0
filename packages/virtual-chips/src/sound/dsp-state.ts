import { UNDRIVEN } from "../base/chip.js";
import type { PcmFormat } from "../media/wav.js";
import type { AdpcmState } from "./adpcm.js";

/** Which of the DSP's two interrupts, by its bit in mixer register 0x82. */
export const INTERRUPT = { eightBit: 0x01, sixteenBit: 0x02 } as const;

/** A DMA transfer: one block, or with auto-initialise the same block length again and again. */
export interface Stream {
  readonly kind: "play" | "record" | "silence";
  readonly format: PcmFormat;
  /** Its samples are signed where a WAV's are not, or the other way round. */
  readonly flipsSign: boolean;
  /** With ADPCM, the samples in each byte. */
  readonly packing: 1 | 2 | 3 | 4;
  /** An older DSP takes no command in high-speed mode. */
  readonly ignoresCommands: boolean;
  readonly blockLength: number;
  autoInitialise: boolean;
  bytesLeft: number;
  /** `stalled` waits for the DMA controller to serve its request. */
  status: "running" | "paused" | "stalled";
  /** When it last began to run, and how many bytes have moved since. */
  since: number;
  moved: number;
}

export interface DspState {
  inReset: boolean;
  command: number[];
  toHost: number[];
  lastRead: number;
  testRegister: number;
  speakerOn: boolean;
  /** Until the next reset, every byte that is written goes to MIDI Out. */
  midiMode: boolean;
  sampleRate: number;
  /** A time constant counts the samples of both channels; a rate counts frames. */
  byTimeConstant: boolean;
  recordsStereo: boolean;
  blockSize: number;
  stream: Stream | null;
  adpcm: AdpcmState;
  interrupts: number;
}

export function dspAtPowerOn(): DspState {
  return {
    inReset: false,
    command: [],
    toHost: [],
    lastRead: UNDRIVEN,
    testRegister: 0,
    speakerOn: false,
    midiMode: false,
    sampleRate: 22050,
    byTimeConstant: false,
    recordsStereo: false,
    blockSize: 2048,
    stream: null,
    adpcm: { level: 0x80, step: 0, awaitsReference: false },
    interrupts: 0,
  };
}

export function interruptOf({ format }: Stream): number {
  return format.bits === 8 ? INTERRUPT.eightBit : INTERRUPT.sixteenBit;
}
