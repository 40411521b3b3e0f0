import { byteOf } from "../base/bits.js";
import { record } from "../base/queues.js";
import { audience, fitsTheWire, padded } from "./ethernet.js";

export const STATUS = {
  latch: 0x01,
  transmitComplete: 0x04,
  receiveComplete: 0x10,
  requested: 0x40,
} as const;

const FILTER_BITS = { station: 0x01, multicast: 0x02, broadcast: 0x04, other: 0x08 } as const;
const LOOPBACK_BITS = 0xf000;
const PREAMBLE_LENGTH = 4;
const INTERRUPT_WHEN_SENT = 0x80;
const SENT_WITH_INTERRUPT = 0xc0;
const RECEIVE_QUEUE_LIMIT = 16;
const STATUS_STACK_LIMIT = 31;

export interface EtherLinkState {
  window: number;
  latched: boolean;
  requested: boolean;
  interruptMask: number;
  statusMask: number;
  eepromData: number;
  station: number[];
  diagnostics: number;
  receiverOn: boolean;
  transmitterOn: boolean;
  filter: number;
  /** The first frame loses its bytes as they are read. */
  received: number[][];
  transmitFifo: number[];
  transmitStatus: number[];
  sent: number[][];
}

export function etherLinkAtPowerOn(): EtherLinkState {
  return {
    window: 0,
    latched: false,
    requested: false,
    interruptMask: 0,
    statusMask: 0,
    eepromData: 0,
    station: [0, 0, 0, 0, 0, 0],
    diagnostics: 0,
    receiverOn: false,
    transmitterOn: false,
    filter: 0,
    received: [],
    transmitFifo: [],
    transmitStatus: [],
    sent: [],
  };
}

/** The causes that the status register shows. */
export function visibleCauses(state: EtherLinkState): number {
  const causes =
    (state.transmitStatus.length > 0 ? STATUS.transmitComplete : 0) |
    (state.received.length > 0 ? STATUS.receiveComplete : 0) |
    (state.requested ? STATUS.requested : 0);
  return causes & state.statusMask;
}

export function isLooped(state: EtherLinkState): boolean {
  return (state.diagnostics & LOOPBACK_BITS) !== 0;
}

export function receiveFrame(state: EtherLinkState, frame: number[]): boolean {
  if (!state.receiverOn || !fitsTheWire(frame)) return false;
  const addressee = audience(frame, state.station);
  // Taking all multicasts takes broadcasts too, and promiscuous mode takes everything.
  const wanted =
    FILTER_BITS[addressee] |
    FILTER_BITS.other |
    (addressee === "broadcast" ? FILTER_BITS.multicast : 0);
  if (!(state.filter & wanted) || state.received.length >= RECEIVE_QUEUE_LIMIT) return false;
  state.received.push(frame);
  return true;
}

/** Sends each whole packet in the FIFO: a 4-byte length, then data padded to a multiple of 4. */
export function drainTransmitFifo(state: EtherLinkState, send: (frame: number[]) => void): void {
  const fifo = state.transmitFifo;
  while (state.transmitterOn && fifo.length >= PREAMBLE_LENGTH) {
    const [low = 0, high = 0] = fifo;
    const length = (low | (high << 8)) & 0x7ff;
    const packetLength = PREAMBLE_LENGTH + ((length + 3) & ~3);
    if (fifo.length < packetLength) return;
    const frame = fifo.splice(0, packetLength).slice(PREAMBLE_LENGTH, PREAMBLE_LENGTH + length);
    if (isLooped(state)) receiveFrame(state, frame);
    else send(padded(frame));
    if (high & INTERRUPT_WHEN_SENT) {
      record(state.transmitStatus, SENT_WITH_INTERRUPT, STATUS_STACK_LIMIT);
    }
  }
}

/** Carries out a write to the command register: five bits of opcode, eleven of argument. */
export function runCommand(state: EtherLinkState, command: number): void {
  const argument = byteOf(command, 0);
  switch (command >> 11) {
    case 0:
      Object.assign(state, etherLinkAtPowerOn(), { sent: state.sent });
      break;
    case 1:
      state.window = argument & 7;
      break;
    case 3:
    case 4:
      state.receiverOn = command >> 11 === 4;
      break;
    case 5:
      Object.assign(state, { receiverOn: false, filter: 0, received: [] });
      break;
    case 8:
      state.received.shift();
      break;
    case 9:
    case 10:
      state.transmitterOn = command >> 11 === 9;
      break;
    case 11:
      Object.assign(state, { transmitterOn: false, transmitFifo: [], transmitStatus: [] });
      break;
    case 12:
      state.requested = true;
      break;
    case 13:
      if (argument & STATUS.latch) state.latched = false;
      if (argument & STATUS.requested) state.requested = false;
      break;
    case 14:
      state.interruptMask = argument;
      break;
    case 15:
      state.statusMask = argument;
      break;
    case 16:
      state.filter = argument & 0x0f;
  }
}
