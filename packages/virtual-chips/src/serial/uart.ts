import { byteOf, withBits, withByte } from "../base/bits.js";
import type { ChipWiring } from "../base/chip.js";
import { BYTE_QUEUE_LIMIT, enqueue, record, takeBytes } from "../base/queues.js";
import { RegisterChip } from "../base/register-chip.js";
import { answerHayes, type HayesState, hayesAtPowerOn } from "./hayes.js";
import * as Register from "./uart-registers.js";
import { FCR, IER, IIR, LCR, LSR, MCR, MSR } from "./uart-registers.js";

/** The modem status pins of a UART. */
export interface ModemInputs {
  readonly cts?: boolean;
  readonly dsr?: boolean;
  readonly ring?: boolean;
  readonly dcd?: boolean;
}

/** What is on the other end of the line. */
export type UartPeer =
  { readonly kind: "nothing" | "terminal" } | { readonly kind: "modem"; readonly identity: string };

interface UartState {
  divisor: number;
  interruptEnable: number;
  fifoControl: number;
  lineControl: number;
  modemControl: number;
  scratch: number;
  /** The error bits of the line status register, which a read clears. */
  lineErrors: number;
  modemPins: number;
  modemStatus: number;
  transmitEmptyPending: boolean;
  lastReceived: number;
  receiver: number[];
  /** Sent by the other end, which holds it back until the receiver has room. */
  incoming: number[];
  sent: number[];
  modem: HayesState | null;
}

/** Stands in the receiver for the zero character that a break leaves there. */
const BREAK = 0x100;

const PINS_OF_PEER = { nothing: 0, terminal: 0xb0, modem: 0x30 } as const;

function atPowerOn(peer: UartPeer): UartState {
  return {
    divisor: 12,
    interruptEnable: 0,
    fifoControl: 0,
    lineControl: 0,
    modemControl: 0,
    scratch: 0,
    lineErrors: 0,
    modemPins: PINS_OF_PEER[peer.kind],
    modemStatus: PINS_OF_PEER[peer.kind],
    transmitEmptyPending: false,
    lastReceived: 0,
    receiver: [],
    incoming: [],
    sent: [],
    modem: peer.kind === "modem" ? hayesAtPowerOn(peer.identity) : null,
  };
}

/**
 * A 16550A, with OUT2 gating its interrupt as on a PC. The line takes no time: a byte leaves as it
 * is written, and the receiver's timeout shows as soon as the other end has no more to send.
 */
export class Uart extends RegisterChip<UartState> {
  constructor(wiring: ChipWiring, peer: UartPeer) {
    super(wiring, () => atPowerOn(peer));
  }

  /** Sends bytes to the UART. Returns how many were accepted; 16 KiB can wait. */
  receive(bytes: Uint8Array): number {
    const accepted = enqueue(this.state.incoming, bytes);
    this.settle();
    return accepted;
  }

  /** Holds the line at space for longer than a character. */
  sendBreak(): void {
    if (this.state.incoming.length < BYTE_QUEUE_LIMIT) this.state.incoming.push(BREAK);
    this.settle();
  }

  /** Changes the pins that are named and leaves the others. */
  setInputs(inputs: ModemInputs): void {
    for (const pin of ["cts", "dsr", "ring", "dcd"] as const) {
      const level = inputs[pin];
      if (level === undefined) continue;
      this.state.modemPins = withBits(this.state.modemPins, MSR[pin], level);
    }
    this.settle();
  }

  /** What the UART has transmitted since the last call. */
  takeSent(): Uint8Array {
    return takeBytes(this.state.sent);
  }

  read8(_window: number, offset: number): number {
    const value = this.#read(offset & 7);
    this.settle();
    return value;
  }

  write8(_window: number, offset: number, value: number): void {
    this.#write(offset & 7, value);
    this.settle();
  }

  protected override settle(): void {
    const { incoming, receiver } = this.state;
    while (!this.#looped && incoming.length > 0 && receiver.length < this.#capacity) {
      this.#shiftIn(incoming.shift() ?? 0);
    }
    this.#sampleModemPins();
    super.settle();
  }

  protected override interruptPending(): boolean {
    return (this.state.modemControl & MCR.out2) !== 0 && this.#cause() !== IIR.none;
  }

  get #looped(): boolean {
    return (this.state.modemControl & MCR.loopback) !== 0;
  }

  get #fifosEnabled(): boolean {
    return (this.state.fifoControl & FCR.enable) !== 0;
  }

  get #capacity(): number {
    return this.#fifosEnabled ? Register.FIFO_SIZE : 1;
  }

  #isDivisorLatch(offset: number): boolean {
    return offset <= 1 && (this.state.lineControl & LCR.divisorLatch) !== 0;
  }

  #read(offset: number): number {
    const state = this.state;
    if (this.#isDivisorLatch(offset)) return byteOf(state.divisor, offset);
    switch (offset) {
      case Register.DATA:
        return this.#takeReceived();
      case Register.INTERRUPT_ENABLE:
        return state.interruptEnable;
      case Register.INTERRUPT_ID: {
        const cause = this.#cause();
        if (cause === IIR.transmitEmpty) state.transmitEmptyPending = false;
        return withBits(cause, IIR.fifosEnabled, this.#fifosEnabled);
      }
      case Register.LINE_CONTROL:
        return state.lineControl;
      case Register.MODEM_CONTROL:
        return state.modemControl;
      case Register.LINE_STATUS:
        return this.#takeLineStatus();
      case Register.MODEM_STATUS: {
        const status = state.modemStatus;
        state.modemStatus &= 0xf0;
        return status;
      }
      default:
        return state.scratch;
    }
  }

  #write(offset: number, value: number): void {
    const state = this.state;
    if (this.#isDivisorLatch(offset)) {
      state.divisor = withByte(state.divisor, offset, value);
      return;
    }
    switch (offset) {
      case Register.DATA:
        this.#transmit(value);
        break;
      case Register.INTERRUPT_ENABLE:
        if (value & ~state.interruptEnable & IER.transmitEmpty) state.transmitEmptyPending = true;
        state.interruptEnable = value & 0x0f;
        break;
      case Register.FIFO_CONTROL:
        this.#controlFifos(value);
        break;
      case Register.LINE_CONTROL:
        if (this.#looped && value & ~state.lineControl & LCR.sendBreak) this.#shiftIn(BREAK);
        state.lineControl = value;
        break;
      case Register.MODEM_CONTROL:
        state.modemControl = value & 0x1f;
        break;
      case Register.SCRATCH:
        state.scratch = value;
    }
  }

  /** The pending interrupt of the highest priority. */
  #cause(): number {
    const { interruptEnable, fifoControl, receiver } = this.state;
    if (interruptEnable & IER.lineStatus && this.state.lineErrors !== 0) return IIR.lineStatus;
    if (interruptEnable & IER.received && receiver.length > 0) {
      const trigger = Register.TRIGGER_LEVELS[fifoControl >> FCR.triggerShift] ?? 1;
      return receiver.length >= trigger ? IIR.received : IIR.timeout;
    }
    if (interruptEnable & IER.transmitEmpty && this.state.transmitEmptyPending) {
      return IIR.transmitEmpty;
    }
    if (interruptEnable & IER.modem && this.state.modemStatus & 0x0f) return IIR.modem;
    return IIR.none;
  }

  #controlFifos(value: number): void {
    const enable = (value & FCR.enable) !== 0;
    if (enable !== this.#fifosEnabled || (enable && value & FCR.clearReceiver)) {
      this.state.receiver.length = 0;
    }
    this.state.fifoControl = enable ? value : 0;
  }

  #transmit(value: number): void {
    const state = this.state;
    // The holding register is full for a moment, so that its emptying makes a new edge.
    state.transmitEmptyPending = false;
    super.settle();
    const character = value & (0xff >> (3 - (state.lineControl & LCR.wordLength)));
    if (this.#looped) {
      this.#shiftIn(character);
    } else {
      record(state.sent, character);
      if (state.modem) enqueue(state.incoming, answerHayes(state.modem, character));
    }
    state.transmitEmptyPending = true;
  }

  #shiftIn(character: number): void {
    const { receiver } = this.state;
    if (receiver.length >= this.#capacity) {
      this.state.lineErrors |= LSR.overrun;
      // A full FIFO keeps what it has; a lone holding register is overwritten.
      if (this.#fifosEnabled) return;
      receiver.length = 0;
    }
    receiver.push(character);
    if (receiver.length === 1) this.#revealHead();
  }

  #takeReceived(): number {
    const character = this.state.receiver.shift();
    if (character !== undefined) this.state.lastReceived = character & 0xff;
    this.#revealHead();
    return this.state.lastReceived;
  }

  /** An error shows once its character is the next to be read. */
  #revealHead(): void {
    if (this.state.receiver[0] !== BREAK) return;
    this.state.receiver[0] = 0;
    this.state.lineErrors |= LSR.breakSeen;
  }

  #takeLineStatus(): number {
    const { receiver, lineErrors } = this.state;
    this.state.lineErrors = 0;
    const holdsBreak = (lineErrors & LSR.breakSeen) !== 0 || receiver.includes(BREAK);
    const status = withBits(LSR.transmitterIdle | lineErrors, LSR.dataReady, receiver.length > 0);
    return withBits(status, LSR.errorInFifo, this.#fifosEnabled && holdsBreak);
  }

  #sampleModemPins(): void {
    const { modemControl, modemStatus, modemPins } = this.state;
    const pins = this.#looped ? loopedPins(modemControl) : modemPins;
    // Ring is latched only as it ends; the other pins on any change.
    const changes = (pins ^ modemStatus) & 0xf0 & ~(pins & MSR.ring);
    this.state.modemStatus = pins | (modemStatus & 0x0f) | (changes >> 4);
  }
}

function loopedPins(modemControl: number): number {
  return (
    (modemControl & MCR.rts ? MSR.cts : 0) |
    (modemControl & MCR.dtr ? MSR.dsr : 0) |
    (modemControl & MCR.out1 ? MSR.ring : 0) |
    (modemControl & MCR.out2 ? MSR.dcd : 0)
  );
}
