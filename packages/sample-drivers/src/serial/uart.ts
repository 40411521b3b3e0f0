import { KernelError } from "@plugbus/driver-core";
import type { Clock, PortIo } from "@plugbus/host-io";
import { EMPTY_BUS, pollUntil, type Chip } from "../support/chip.js";

// The registers of the 16550, by their names in the datasheet.
const RBR = 0; // receiver buffer
const THR = 0; // transmitter holding
const DLL = 0; // divisor latch, while LCR_DLAB is set
const DLM = 1;
const IER = 1; // interrupt enable
const IIR = 2; // interrupt identification
const FCR = 2; // FIFO control
const LCR = 3; // line control
const MCR = 4; // modem control
const LSR = 5; // line status
const MSR = 6; // modem status
const SCR = 7; // scratch

const IER_RECEIVED = 0x01;
const IER_THR_EMPTY = 0x02;
const IIR_FIFOS_ENABLED = 0xc0;
const FCR_ENABLE = 0x01;
const FCR_CLEAR_BOTH = 0x06;
const FCR_TRIGGER_8 = 0x80;
const LCR_8N1 = 0x03;
const LCR_DLAB = 0x80;
const LSR_DATA_READY = 0x01;
const LSR_THR_EMPTY = 0x20;
export const MCR_DTR = 0x01;
export const MCR_RTS = 0x02;
/** On a PC this pin connects the chip's interrupt to the bus. */
const MCR_OUT2 = 0x08;
export const MCR_LOOP = 0x10;
export const MSR_CTS = 0x10;
export const MSR_DSR = 0x20;
export const MSR_RI = 0x40;
export const MSR_DCD = 0x80;

/** The rate at divisor 1, with the PC's 1.8432 MHz crystal. */
export const FASTEST_BAUD = 115_200;
const BITS_PER_CHARACTER = 10;
/** A chip that never runs dry must not keep the interrupt handler for ever. */
const MOST_BYTES_AT_ONCE = 0x1_0000;

/** A scratch register that keeps what is written, and modem pins that follow in loopback. */
export function isUart(ports: PortIo): boolean {
  const keeps = (pattern: number): boolean => {
    ports.write8(SCR, pattern);
    return ports.read8(SCR) === pattern;
  };
  if (!keeps(0x55) || !keeps(0xaa)) return false;

  const modemControl = ports.read8(MCR);
  ports.write8(MCR, MCR_LOOP | MCR_RTS | MCR_OUT2);
  const pins = ports.read8(MSR) & 0xf0;
  ports.write8(MCR, modemControl);
  return pins === (MSR_CTS | MSR_DCD);
}

/** A 16450 or 16550, run with 8 data bits, no parity and one stop bit. */
export class Uart implements Chip {
  readonly #ports: PortIo;
  readonly #clock: Clock;
  // Settings are kept here too, since the chip may lose them in suspend.
  #divisor = FASTEST_BAUD / 9600;
  #modemControl = MCR_DTR | MCR_RTS;

  constructor(ports: PortIo, clock: Clock) {
    this.#ports = ports;
    this.#clock = clock;
  }

  start(): void {
    this.#writeDivisor();
    this.#ports.write8(FCR, FCR_ENABLE | FCR_CLEAR_BOTH | FCR_TRIGGER_8);
    this.modemControl = this.#modemControl;
    this.#ports.write8(IER, IER_RECEIVED);
  }

  stop(): void {
    this.#ports.write8(IER, 0);
    this.#ports.write8(MCR, 0);
  }

  /** It is known once the chip has been started. */
  get model(): string {
    return (this.#ports.read8(IIR) & IIR_FIFOS_ENABLED) === IIR_FIFOS_ENABLED ? "16550A" : "16450";
  }

  /** Setting it picks the nearest rate that the chip has. */
  get baud(): number {
    return Math.round(FASTEST_BAUD / this.#divisor);
  }

  set baud(baud: number) {
    this.#divisor = Math.round(FASTEST_BAUD / baud);
    this.#writeDivisor();
  }

  /** DTR, RTS and loopback, as bits of the MCR. */
  get modemControl(): number {
    return this.#modemControl;
  }

  set modemControl(bits: number) {
    this.#modemControl = bits;
    this.#ports.write8(MCR, bits | MCR_OUT2);
  }

  get modemStatus(): number {
    return this.#ports.read8(MSR);
  }

  /** An idle transmitter interrupts as soon as it is allowed to. */
  raiseInterrupt(): void {
    this.stop();
    this.#ports.write8(LCR, LCR_8N1);
    this.#ports.write8(MCR, MCR_OUT2);
    this.#ports.write8(IER, IER_THR_EMPTY);
    this.stop();
  }

  send(byte: number): void {
    const twoCharacters = (2 * BITS_PER_CHARACTER * 1e6) / this.baud;
    const hasRoom = (): boolean => (this.#lineStatus() & LSR_THR_EMPTY) !== 0;
    if (!pollUntil(this.#clock, twoCharacters, hasRoom)) {
      throw new KernelError("EIO", "the UART takes no more bytes");
    }
    this.#ports.write8(THR, byte);
  }

  /** Empties the receiver, which also ends its interrupt. */
  takeReceived(): number[] {
    const bytes = [];
    while (bytes.length < MOST_BYTES_AT_ONCE && this.#lineStatus() & LSR_DATA_READY) {
      bytes.push(this.#ports.read8(RBR));
    }
    return bytes;
  }

  /** An empty bus would read as a chip that always has both room and data. */
  #lineStatus(): number {
    const status = this.#ports.read8(LSR);
    return status === EMPTY_BUS ? 0 : status;
  }

  #writeDivisor(): void {
    this.#ports.write8(LCR, LCR_DLAB);
    this.#ports.write8(DLL, this.#divisor & 0xff);
    this.#ports.write8(DLM, this.#divisor >> 8);
    this.#ports.write8(LCR, LCR_8N1);
  }
}
