import { record } from "../base/queues.js";

/** Which of the DSP's two interrupts, by its bit in mixer register 0x82. */
export const INTERRUPT = { eightBit: 0x01, sixteenBit: 0x02 } as const;

export interface Transfer {
  readonly interrupt: number;
  readonly samples: number;
  autoInitialise: boolean;
  /** Null while it is paused. */
  endsAt: number | null;
  /** Microseconds that were left when it was paused. */
  timeLeft: number;
}

export interface DspState {
  inReset: boolean;
  command: number[];
  toHost: number[];
  lastRead: number;
  testRegister: number;
  speakerOn: boolean;
  sampleRate: number;
  blockSize: number;
  transfer: Transfer | null;
  interrupts: number;
  samples: number[];
}

const VERSION = [4, 13];
const SILENCE = 0x80;
const REPLY_LIMIT = 64;

/** How many bytes follow an opcode. */
export function operandCount(opcode: number): number {
  if (opcode >= 0xb0 && opcode <= 0xcf) return 3;
  if ([0x14, 0x24, 0x41, 0x42, 0x48, 0x80].includes(opcode)) return 2;
  return [0x10, 0x40, 0xe0, 0xe4].includes(opcode) ? 1 : 0;
}

export function duration(dsp: DspState, transfer: Transfer): number {
  return Math.ceil((transfer.samples * 1e6) / dsp.sampleRate);
}

export function runDspCommand(dsp: DspState, bytes: readonly number[], now: number): void {
  const [opcode = 0, first = 0, second = 0] = bytes;
  const reply = (...values: number[]): void => {
    for (const value of values) record(dsp.toHost, value, REPLY_LIMIT);
  };
  switch (opcode) {
    case 0x10:
      record(dsp.samples, first);
      return;
    case 0x20:
      reply(SILENCE);
      return;
    case 0x40:
      dsp.sampleRate = 1e6 / (256 - first);
      return;
    case 0x41:
    case 0x42:
      dsp.sampleRate = Math.min(Math.max((first << 8) | second, 5000), 45000);
      return;
    case 0x48:
      dsp.blockSize = lengthOf(first, second);
      return;
    case 0xd1:
    case 0xd3:
      dsp.speakerOn = opcode === 0xd1;
      return;
    case 0xd8:
      reply(dsp.speakerOn ? 0xff : 0);
      return;
    case 0xe0:
      reply(first ^ 0xff);
      return;
    case 0xe1:
      reply(...VERSION);
      return;
    case 0xe4:
      dsp.testRegister = first;
      return;
    case 0xe8:
      reply(dsp.testRegister);
      return;
    case 0xf2:
    case 0xf3:
      dsp.interrupts |= opcode === 0xf2 ? INTERRUPT.eightBit : INTERRUPT.sixteenBit;
      return;
    default:
      if (opcode >= 0xd0) steerTransfer(dsp.transfer, opcode, now);
      else startTransfer(dsp, bytes, now);
  }
}

function lengthOf(low: number, high: number): number {
  return (low | (high << 8)) + 1;
}

function startTransfer(dsp: DspState, bytes: readonly number[], now: number): void {
  const [opcode = 0, first = 0, second = 0, third = 0] = bytes;
  const start = (interrupt: number, samples: number, autoInitialise: boolean): void => {
    dsp.transfer = { interrupt, samples, autoInitialise, endsAt: null, timeLeft: 0 };
    dsp.transfer.endsAt = now + duration(dsp, dsp.transfer);
  };
  if (opcode === 0x14 || opcode === 0x24 || opcode === 0x80) {
    start(INTERRUPT.eightBit, lengthOf(first, second), false);
  } else if (opcode === 0x1c || opcode === 0x2c) {
    start(INTERRUPT.eightBit, dsp.blockSize, true);
  } else if (opcode >= 0xb0) {
    const channels = first & 0x20 ? 2 : 1;
    const interrupt = opcode < 0xc0 ? INTERRUPT.sixteenBit : INTERRUPT.eightBit;
    start(interrupt, lengthOf(second, third) / channels, (opcode & 0x04) !== 0);
  }
}

/** Pause, continue and leave auto-initialise, each in an 8-bit and a 16-bit form. */
function steerTransfer(transfer: Transfer | null, opcode: number, now: number): void {
  if (!transfer) return;
  const [pause, resume, finish] =
    transfer.interrupt === INTERRUPT.eightBit ? [0xd0, 0xd4, 0xda] : [0xd5, 0xd6, 0xd9];
  if (opcode === pause && transfer.endsAt !== null) {
    transfer.timeLeft = transfer.endsAt - now;
    transfer.endsAt = null;
  }
  if (opcode === resume) transfer.endsAt ??= now + transfer.timeLeft;
  if (opcode === finish) transfer.autoInitialise = false;
}
