import { type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { record, takeBytes } from "../base/queues.js";
import { RegisterChip } from "../base/register-chip.js";

const DATA = 0;
const STATUS = 1;
const CONTROL = 2;

const CONTROL_BITS = { strobe: 0x01, interruptEnable: 0x10, input: 0x20, unused: 0xc0 } as const;
// Not busy, no acknowledge, selected and no error; then busy, out of paper and in error.
const PRINTER_READY = 0xdf;
const PRINTER_OUT_OF_PAPER = 0x77;
/** Every pin is pulled high, and the adapter inverts Busy. */
const NO_PRINTER = 0x7f;

interface ParallelState {
  data: number;
  control: number;
  paperOut: boolean;
  printed: number[];
}

/** A PS/2-style bidirectional printer port, with or without a printer on its cable. */
export class ParallelPort extends RegisterChip<ParallelState> {
  readonly #hasPrinter: boolean;

  constructor(wiring: ChipWiring, hasPrinter: boolean) {
    super(wiring, () => ({ data: 0, control: 0x0c, paperOut: false, printed: [] }));
    this.#hasPrinter = hasPrinter;
  }

  /** What the printer has taken since the last call. */
  takePrinted(): Uint8Array {
    return takeBytes(this.state.printed);
  }

  setPaperOut(paperOut: boolean): void {
    this.state.paperOut = paperOut;
  }

  registerName(_window: number, offset: number): string | undefined {
    return ["data", "status", "control"][offset];
  }

  read8(window: number, offset: number): number {
    if (window !== 0) return UNDRIVEN;
    const { data, control } = this.state;
    switch (offset) {
      case DATA:
        return control & CONTROL_BITS.input ? UNDRIVEN : data;
      case STATUS:
        return this.#status();
      case CONTROL:
        return control | CONTROL_BITS.unused;
      default:
        return UNDRIVEN;
    }
  }

  write8(window: number, offset: number, value: number): void {
    if (window !== 0) return;
    if (offset === DATA) this.state.data = value;
    if (offset !== CONTROL) return;
    const strobeEnded = (this.state.control & ~value & CONTROL_BITS.strobe) !== 0;
    this.state.control = value;
    if (strobeEnded && this.#status() === PRINTER_READY) this.#print();
  }

  #status(): number {
    if (!this.#hasPrinter) return NO_PRINTER;
    return this.state.paperOut ? PRINTER_OUT_OF_PAPER : PRINTER_READY;
  }

  #print(): void {
    record(this.state.printed, this.state.data);
    if (!(this.state.control & CONTROL_BITS.interruptEnable)) return;
    // The interrupt pin follows the printer's short Acknowledge pulse.
    this.wiring.setInterrupt(true);
    this.wiring.setInterrupt(false);
  }
}
