import { type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { RegisterChip } from "../base/register-chip.js";
import { commandOf, type CommandState, commandStateAtPowerOn, finishReset } from "./commands.js";

const DIGITAL_OUTPUT = 2;
const MAIN_STATUS = 4;
const DATA_RATE_SELECT = 4;
const FIFO = 5;
const DIGITAL_INPUT = 7;

const DOR = { running: 0x04, interruptGate: 0x08 } as const;
const MSR = { busy: 0x10, toHost: 0x40, ready: 0x80 } as const;
const DSR_RESET = 0x80;
const DISK_CHANGED = 0x80;

interface FloppyState extends CommandState {
  digitalOutput: number;
  command: number[];
  result: number[];
}

/** An Intel 82077AA in AT mode, whose drives hold no disk. Offsets are address lines A0-A2. */
export class FloppyController extends RegisterChip<FloppyState> {
  constructor(wiring: ChipWiring) {
    super(wiring, () => ({
      ...commandStateAtPowerOn(),
      digitalOutput: 0,
      command: [],
      result: [],
    }));
  }

  read8(_window: number, offset: number): number {
    switch (offset) {
      case DIGITAL_OUTPUT:
        return this.state.digitalOutput;
      case MAIN_STATUS:
        return this.#mainStatus();
      case FIFO:
        return this.#readResult();
      case DIGITAL_INPUT:
        // The other seven bits belong to the hard disk controller.
        return DISK_CHANGED | 0x7f;
      default:
        return UNDRIVEN;
    }
  }

  write8(_window: number, offset: number, value: number): void {
    if (offset === DIGITAL_OUTPUT) {
      const wasRunning = this.#running;
      this.state.digitalOutput = value;
      if (wasRunning !== this.#running) this.#restart();
    } else if (offset === DATA_RATE_SELECT && value & DSR_RESET) {
      this.#restart();
    } else if (offset === FIFO && this.#running && this.state.result.length === 0) {
      this.#writeCommand(value);
    }
    this.settle();
  }

  protected override interruptPending(): boolean {
    return this.state.interrupt && (this.state.digitalOutput & DOR.interruptGate) !== 0;
  }

  get #running(): boolean {
    return (this.state.digitalOutput & DOR.running) !== 0;
  }

  #restart(): void {
    Object.assign(this.state, { command: [], result: [], unsensed: [], interrupt: false });
    this.settle();
    if (this.#running) finishReset(this.state);
  }

  #mainStatus(): number {
    if (!this.#running) return 0;
    if (this.state.result.length > 0) return MSR.ready | MSR.toHost | MSR.busy;
    return MSR.ready | (this.state.command.length > 0 ? MSR.busy : 0);
  }

  #writeCommand(value: number): void {
    const bytes = this.state.command;
    bytes.push(value);
    const command = commandOf(bytes[0] ?? 0);
    if (bytes.length === command.length) {
      this.state.result = command.run(this.state, bytes.splice(0));
    }
  }

  #readResult(): number {
    // Only the seven-byte result of a disk command comes with an interrupt of its own.
    if (this.state.result.length === 7) this.state.interrupt = false;
    const value = this.state.result.shift() ?? 0;
    this.settle();
    return value;
  }
}
