import { record } from "../base/queues.js";
import type { AudioJacks } from "./audio-jacks.js";
import { type DspState, INTERRUPT, interruptOf, type Stream } from "./dsp-state.js";

/** What a DSP is connected to on its card. */
export interface DspCard {
  /** Such as 413 for version 4.13. */
  readonly version: number;
  readonly jacks: AudioJacks;
  sendMidi(byte: number): void;
  /** The Sound Blaster Pro's mixer has the switch for stereo output. */
  playsStereo(): boolean;
}

const REPLY_LIMIT = 64;
const COPYRIGHT = "COPYRIGHT (C) CREATIVE TECHNOLOGY LTD, 1992.\0";
const MODE = { signed: 0x10, stereo: 0x20 } as const;
const OPCODE = { autoInitialise: 0x04, input: 0x08 } as const;

/** The 8-bit transfers of every version. One that takes no length uses the block size. */
const TRANSFERS: Readonly<
  Record<number, Partial<Stream> & { readonly hasLength?: true; readonly reference?: true }>
> = {
  0x14: { hasLength: true },
  0x16: { hasLength: true, packing: 4 },
  0x17: { hasLength: true, packing: 4, reference: true },
  0x1c: { autoInitialise: true },
  0x1f: { autoInitialise: true, packing: 4, reference: true },
  0x24: { hasLength: true, kind: "record" },
  0x2c: { autoInitialise: true, kind: "record" },
  0x74: { hasLength: true, packing: 2 },
  0x75: { hasLength: true, packing: 2, reference: true },
  0x76: { hasLength: true, packing: 3 },
  0x77: { hasLength: true, packing: 3, reference: true },
  0x7d: { autoInitialise: true, packing: 2, reference: true },
  0x7f: { autoInitialise: true, packing: 3, reference: true },
  0x80: { hasLength: true, kind: "silence" },
  0x90: { autoInitialise: true, ignoresCommands: true },
  0x91: { ignoresCommands: true },
  0x98: { autoInitialise: true, ignoresCommands: true, kind: "record" },
  0x99: { ignoresCommands: true, kind: "record" },
};

const SINCE_VERSION_2 = [0x1c, 0x1f, 0x2c, 0x34, 0x35, 0x36, 0x37, 0x48, 0x7d, 0x7f, 0xd8, 0xda];
const SINCE_VERSION_4 = [0x04, 0x05, 0x08, 0x0e, 0x0f, 0x41, 0x42, 0xd5, 0xd6, 0xd9, 0xe3, 0xf3];

function isGeneralTransfer(opcode: number): boolean {
  return opcode >= 0xb0 && opcode <= 0xcf;
}

/** A DSP ignores an opcode that came with a later version, and takes its operands for commands. */
export function isKnown(opcode: number, version: number): boolean {
  if (isGeneralTransfer(opcode) || SINCE_VERSION_4.includes(opcode)) return version >= 400;
  if (opcode === 0xa0 || opcode === 0xa8) return version >= 300 && version < 400;
  if (TRANSFERS[opcode]?.ignoresCommands) return version >= 201;
  return version >= 200 || !SINCE_VERSION_2.includes(opcode);
}

/** How many bytes follow an opcode. */
export function operandCount(opcode: number): number {
  if (isGeneralTransfer(opcode)) return 3;
  if (TRANSFERS[opcode]?.hasLength || [0x05, 0x0e, 0x41, 0x42, 0x48].includes(opcode)) return 2;
  return [0x04, 0x08, 0x0f, 0x10, 0x38, 0x40, 0xe0, 0xe2, 0xe4].includes(opcode) ? 1 : 0;
}

export function runDspCommand(
  dsp: DspState,
  card: DspCard,
  bytes: readonly number[],
  now: number,
): void {
  const [opcode = 0, first = 0, second = 0] = bytes;
  const reply = (...values: number[]): void => {
    for (const value of values) record(dsp.toHost, value, REPLY_LIMIT);
  };
  switch (opcode) {
    case 0x08:
    case 0x0f:
      // These ask the optional signal processor, whose socket is empty.
      reply(0xff);
      break;
    case 0x10:
      card.jacks.play(Uint8Array.of(first));
      break;
    case 0x20:
      reply(...card.jacks.record(1));
      break;
    case 0x34:
    case 0x35:
    case 0x36:
    case 0x37:
      dsp.midiMode = true;
      break;
    case 0x38:
      card.sendMidi(first);
      break;
    case 0x40:
      dsp.sampleRate = 1e6 / (256 - first);
      dsp.byTimeConstant = true;
      break;
    case 0x41:
    case 0x42:
      dsp.sampleRate = Math.min(Math.max((first << 8) | second, 4000), 48000);
      dsp.byTimeConstant = false;
      break;
    case 0x48:
      dsp.blockSize = lengthOf(first, second);
      break;
    case 0xa0:
    case 0xa8:
      dsp.recordsStereo = opcode === 0xa8;
      break;
    case 0xd1:
    case 0xd3:
      dsp.speakerOn = opcode === 0xd1;
      break;
    case 0xd8:
      reply(dsp.speakerOn ? 0xff : 0);
      break;
    case 0xe0:
      reply(first ^ 0xff);
      break;
    case 0xe1:
      reply(Math.floor(card.version / 100), card.version % 100);
      break;
    case 0xe3:
      reply(...new TextEncoder().encode(COPYRIGHT));
      break;
    case 0xe4:
      dsp.testRegister = first;
      break;
    case 0xe8:
      reply(dsp.testRegister);
      break;
    case 0xf2:
    case 0xf3:
      dsp.interrupts |= opcode === 0xf2 ? INTERRUPT.eightBit : INTERRUPT.sixteenBit;
      break;
    default:
      if (opcode >= 0xd0) steerStream(dsp.stream, opcode, now);
      else if (isGeneralTransfer(opcode)) startGeneralTransfer(dsp, bytes, now);
      else startEightBitTransfer(dsp, card, bytes, now);
  }
}

function lengthOf(low: number, high: number): number {
  return (low | (high << 8)) + 1;
}

function start(
  dsp: DspState,
  details: Partial<Stream> & Pick<Stream, "format" | "blockLength">,
  now: number,
): void {
  dsp.stream = {
    kind: "play",
    flipsSign: false,
    packing: 1,
    ignoresCommands: false,
    autoInitialise: false,
    bytesLeft: details.blockLength,
    status: "running",
    since: now,
    moved: 0,
    ...details,
  };
}

function frameRate(dsp: DspState, channels: number): number {
  return Math.round(dsp.byTimeConstant ? dsp.sampleRate / channels : dsp.sampleRate);
}

function startEightBitTransfer(
  dsp: DspState,
  card: DspCard,
  [opcode = 0, low = 0, high = 0]: readonly number[],
  now: number,
): void {
  const transfer = TRANSFERS[opcode];
  if (!transfer) return;
  const { hasLength, reference = false, ...details } = transfer;
  const isStereo = details.kind === "record" ? dsp.recordsStereo : card.playsStereo();
  const channels = isStereo && !details.packing ? 2 : 1;
  dsp.adpcm.awaitsReference = reference;
  const stream = {
    ...details,
    ignoresCommands: details.ignoresCommands === true && card.version < 400,
    format: { rate: frameRate(dsp, channels), bits: 8, channels },
    blockLength: hasLength ? lengthOf(low, high) : dsp.blockSize,
  } as const;
  start(dsp, stream, now);
}

/** The commands of version 4, whose length counts the samples of both channels. */
function startGeneralTransfer(
  dsp: DspState,
  [opcode = 0, mode = 0, low = 0, high = 0]: readonly number[],
  now: number,
): void {
  const bits = opcode < 0xc0 ? 16 : 8;
  const stream = {
    kind: opcode & OPCODE.input ? "record" : "play",
    format: { rate: frameRate(dsp, 1), bits, channels: mode & MODE.stereo ? 2 : 1 },
    flipsSign: ((mode & MODE.signed) !== 0) === (bits === 8),
    autoInitialise: (opcode & OPCODE.autoInitialise) !== 0,
    blockLength: (lengthOf(low, high) * bits) / 8,
  } as const;
  start(dsp, stream, now);
}

/** Pause, continue and leave auto-initialise, each in an 8-bit and a 16-bit form. */
function steerStream(stream: Stream | null, opcode: number, now: number): void {
  if (!stream) return;
  const [pause, resume, finish] =
    interruptOf(stream) === INTERRUPT.eightBit ? [0xd0, 0xd4, 0xda] : [0xd5, 0xd6, 0xd9];
  if (opcode === pause) stream.status = "paused";
  if (opcode === resume && stream.status === "paused") {
    Object.assign(stream, { status: "running", since: now, moved: 0 });
  }
  if (opcode === finish) stream.autoInitialise = false;
}
