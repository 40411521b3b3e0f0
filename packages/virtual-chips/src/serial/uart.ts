import { byteOf, withBits, withByte } from "../base/bits.js";
import type { ChipWiring } from "../base/chip.js";
import { HardwareError } from "../base/errors.js";
import { BYTE_QUEUE_LIMIT, enqueue, record, takeBytes } from "../base/queues.js";
import { RegisterChip } from "../base/register-chip.js";
import { answerHayes } from "./hayes.js";
import * as Register from "./uart-registers.js";
import { FCR, IER, IIR, LCR, LSR, MCR, MSR } from "./uart-registers.js";
import { BREAK, GARBLED, uartAtPowerOn, type UartPeer, type UartState } from "./uart-state.js";

/** The modem status pins of a UART. */
export interface ModemInputs {
  readonly cts?: boolean;
  readonly dsr?: boolean;
  readonly ring?: boolean;
  readonly dcd?: boolean;
}

/**
 * A 16550A or 16450, with OUT2 gating its interrupt as on a PC. The line takes no time: a byte
 * leaves as it is written, and the receiver's timeout shows once the other end has no more to send.
 */
export class Uart extends RegisterChip<UartState> {
  readonly #hasFifos: boolean;
  /** The UART at the other end of a null-modem cable. */
  #farEnd: Uart | undefined;

  constructor(wiring: ChipWiring, peer: UartPeer, hasFifos = true) {
    super(wiring, () => uartAtPowerOn(peer));
    this.#hasFifos = hasFifos;
  }

  /** See `connectNullModem`. */
  static connect(one: Uart, other: Uart): Disposable {
    if (one === other || one.#farEnd || other.#farEnd) {
      throw new HardwareError("EEXIST", "a serial port takes only one end of one cable");
    }
    if (one.state.modem || other.state.modem) {
      throw new HardwareError("EINVAL", "an internal modem has no socket for a serial cable");
    }
    let isPlugged = false;
    const plug = (on: boolean): void => {
      if (isPlugged === on) return;
      isPlugged = on;
      [one.#farEnd, other.#farEnd] = on ? [other, one] : [];
      one.settle();
      other.settle();
    };
    plug(true);
    return { [Symbol.dispose]: () => plug(false) };
  }

  /** Sends bytes to the UART. Returns how many were accepted; 16 KiB can wait. */
  receive(bytes: Uint8Array): number {
    const accepted = enqueue(this.state.incoming, bytes);
    this.settle();
    this.#hintOut2();
    return accepted;
  }

  /** Holds the line at space for longer than a character. */
  sendBreak(): void {
    this.#arrive(BREAK);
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

  registerName(_window: number, offset: number, direction: "read" | "write"): string | undefined {
    return Register.NAMES[this.#isDivisorLatch(offset & 7) ? "divisor" : direction][offset & 7];
  }

  override reset(): void {
    super.reset();
    this.#farEnd?.settle();
  }

  read8(_window: number, offset: number): number {
    const value = this.#read(offset & 7);
    this.settle();
    return value;
  }

  write8(_window: number, offset: number, value: number): void {
    this.#write(offset & 7, value);
    this.settle();
    this.#farEnd?.settle();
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
        this.#hintOut2();
        break;
      case Register.INTERRUPT_ENABLE:
        if (value & ~state.interruptEnable & IER.transmitEmpty) state.transmitEmptyPending = true;
        state.interruptEnable = value & 0x0f;
        break;
      case Register.FIFO_CONTROL:
        if (this.#hasFifos) this.#controlFifos(value);
        break;
      case Register.LINE_CONTROL:
        if (value & ~state.lineControl & LCR.sendBreak) this.#putOnLine(BREAK);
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
    this.#putOnLine(character);
    if (!this.#looped) {
      record(state.sent, character);
      if (state.modem) enqueue(state.incoming, answerHayes(state.modem, character));
    }
    state.transmitEmptyPending = true;
  }

  #putOnLine(character: number): void {
    const far = this.#farEnd;
    if (this.#looped) this.#shiftIn(character);
    else if (far) far.#arrive(character === BREAK || this.#agreesWith(far) ? character : GARBLED);
  }

  /** Whether both use the same speed, word length and parity. */
  #agreesWith({ state }: Uart): boolean {
    const differences =
      (state.lineControl ^ this.state.lineControl) & (LCR.wordLength | LCR.parity);
    return state.divisor === this.state.divisor && differences === 0;
  }

  #arrive(character: number): void {
    if (this.state.incoming.length < BYTE_QUEUE_LIMIT) this.state.incoming.push(character);
    else this.state.lineErrors |= LSR.overrun;
    this.settle();
    this.#hintOut2();
  }

  /** Only data prompts this: while setting up, drivers write the two registers in either order. */
  #hintOut2(): void {
    if (this.state.modemControl & (MCR.out2 | MCR.loopback) || this.#cause() === IIR.none) return;
    const advice = "on a PC it reaches the bus only with OUT2, bit 3 of the modem control register";
    this.wiring.hint?.("uart-out2", `the UART has an interrupt pending, but ${advice}`);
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
    const [head = 0] = this.state.receiver;
    if (head <= 0xff) return;
    this.state.receiver[0] = 0;
    this.state.lineErrors |= head === GARBLED ? LSR.framingError : LSR.breakSeen;
  }

  #takeLineStatus(): number {
    const { receiver, lineErrors } = this.state;
    this.state.lineErrors = 0;
    const holdsError = (lineErrors & ~LSR.overrun) !== 0 || receiver.some((each) => each > 0xff);
    const status = withBits(LSR.transmitterIdle | lineErrors, LSR.dataReady, receiver.length > 0);
    return withBits(status, LSR.errorInFifo, this.#fifosEnabled && holdsError);
  }

  /** The cable crosses RTS to CTS, and DTR to both DSR and DCD. */
  #cablePins(): number | undefined {
    if (!this.#farEnd) return undefined;
    const outputs = this.#farEnd.#looped ? 0 : this.#farEnd.state.modemControl;
    return (outputs & MCR.rts ? MSR.cts : 0) | (outputs & MCR.dtr ? MSR.dsr | MSR.dcd : 0);
  }

  #sampleModemPins(): void {
    const { modemControl, modemStatus, modemPins } = this.state;
    const pins = this.#looped ? loopedPins(modemControl) : (this.#cablePins() ?? modemPins);
    // Ring is latched only as it ends; the other pins on any change.
    const changes = (pins ^ modemStatus) & 0xf0 & ~(pins & MSR.ring);
    this.state.modemStatus = pins | (modemStatus & 0x0f) | (changes >> 4);
  }
}

/** Joins two serial ports, of one PC or of two. Ends with other settings get framing errors. */
export function connectNullModem(one: Uart, other: Uart): Disposable {
  return Uart.connect(one, other);
}

function loopedPins(modemControl: number): number {
  return (
    (modemControl & MCR.rts ? MSR.cts : 0) |
    (modemControl & MCR.dtr ? MSR.dsr : 0) |
    (modemControl & MCR.out1 ? MSR.ring : 0) |
    (modemControl & MCR.out2 ? MSR.dcd : 0)
  );
}
