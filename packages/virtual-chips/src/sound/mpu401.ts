import { type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { enqueue, record, takeBytes } from "../base/queues.js";
import { RegisterChip } from "../base/register-chip.js";

const RESET = 0xff;
const ENTER_UART_MODE = 0x3f;
const ACKNOWLEDGE = 0xfe;
const STATUS = { nothingToRead: 0x80, unused: 0x3f } as const;

interface MpuState {
  uartMode: boolean;
  toHost: number[];
  sent: number[];
}

/** A Roland MPU-401 as sound cards have it: UART mode only. */
export class Mpu401 extends RegisterChip<MpuState> {
  constructor(wiring: ChipWiring) {
    super(wiring, () => ({ uartMode: false, toHost: [], sent: [] }));
  }

  /** Plays bytes into MIDI In. Returns how many were accepted: none outside UART mode. */
  receive(bytes: Uint8Array): number {
    const accepted = this.state.uartMode ? enqueue(this.state.toHost, bytes) : 0;
    this.settle();
    return accepted;
  }

  /** What has left through MIDI Out since the last call. */
  takeSent(): Uint8Array {
    return takeBytes(this.state.sent);
  }

  /** Sends a byte from other logic on the card, which shares the MIDI Out socket. */
  transmit(byte: number): void {
    record(this.state.sent, byte);
  }

  registerName(_window: number, offset: number, direction: "read" | "write"): string {
    if ((offset & 1) === 0) return "MIDI data";
    return direction === "read" ? "MIDI status" : "MIDI command";
  }

  read8(_window: number, offset: number): number {
    const { toHost } = this.state;
    if (offset & 1) return STATUS.unused | (toHost.length === 0 ? STATUS.nothingToRead : 0);
    const value = toHost.shift() ?? UNDRIVEN;
    this.settle();
    return value;
  }

  write8(_window: number, offset: number, value: number): void {
    const state = this.state;
    if ((offset & 1) === 0) {
      if (state.uartMode) this.transmit(value);
    } else if (value === RESET || (value === ENTER_UART_MODE && !state.uartMode)) {
      // The reset that ends UART mode is the one command that gets no answer.
      state.toHost = state.uartMode ? [] : [ACKNOWLEDGE];
      state.uartMode = value === ENTER_UART_MODE;
      this.settle();
    }
  }

  protected override interruptPending(): boolean {
    return this.state.toHost.length > 0;
  }
}
