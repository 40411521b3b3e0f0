import { Alarm } from "../base/alarm.js";
import { type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { checkIndex } from "../base/errors.js";
import { RegisterChip } from "../base/register-chip.js";
import { Drive } from "../media/drive.js";
import { commandOf, finishReset, type SelectedDrive } from "./commands.js";
import { ExecutionPhase } from "./execution.js";
import { type FloppyFormat, floppyFormatOf } from "./formats.js";
import { DOR, floppyAtPowerOn, type FloppyState, selectedDrive, ST1, usesDma } from "./state.js";

const DIGITAL_OUTPUT = 2;
const MAIN_STATUS = 4;
const DATA_RATE_SELECT = 4;
const FIFO = 5;
const DIGITAL_INPUT = 7;
const CONFIGURATION_CONTROL = 7;

const REGISTER_NAMES = {
  read: ["SRA", "SRB", "DOR", "TDR", "MSR", "FIFO", undefined, "DIR"],
  write: [undefined, undefined, "DOR", "TDR", "DSR", "FIFO", undefined, "CCR"],
};
const MSR = { busy: 0x10, nonDma: 0x20, toHost: 0x40, ready: 0x80 } as const;
const DSR_RESET = 0x80;
const DISK_CHANGED = 0x80;

/**
 * An Intel 82077AA in AT mode. It has drive 0, and drive 1 once that has been given a disk. Offsets
 * are address lines A0-A2.
 */
export class FloppyController extends RegisterChip<FloppyState> {
  readonly #drives: readonly [Drive<FloppyFormat>, Drive<FloppyFormat>];
  readonly #isFitted = [true, false];
  readonly #sectorEnd: Alarm;

  constructor(wiring: ChipWiring) {
    super(wiring, floppyAtPowerOn);
    const drive = (number: number): Drive<FloppyFormat> =>
      new Drive(wiring.files, floppyFormatOf, () => this.#noticeChange(number));
    this.#drives = [drive(0), drive(1)];
    this.#sectorEnd = new Alarm(wiring.clock, () => {
      this.#execution?.passSector();
      this.settle();
    });
  }

  /** Puts in a disk, in place of any other. What the PC writes goes into `image` itself. */
  insert(
    image: Uint8Array,
    { drive = 0, writeProtected = false }: { drive?: number; writeProtected?: boolean } = {},
  ): void {
    this.drive(drive).insert(image, writeProtected);
  }

  eject(drive = 0): void {
    this.drive(drive).eject();
  }

  /** Slides the disk's write-protect tab. */
  protect(on: boolean, drive = 0): void {
    this.drive(drive).protect(on);
  }

  /** The drive itself, for the actions that name files. */
  drive(number: number): Drive<FloppyFormat> {
    checkIndex("the drive", number, this.#drives.length);
    return this.#drives[number === 0 ? 0 : 1];
  }

  flush(): void {
    for (const drive of this.#drives) drive.flush();
  }

  registerName(_window: number, offset: number, direction: "read" | "write"): string | undefined {
    return REGISTER_NAMES[direction][offset];
  }

  read8(_window: number, offset: number): number {
    const state = this.state;
    switch (offset) {
      case DIGITAL_OUTPUT:
        return state.digitalOutput;
      case MAIN_STATUS:
        return this.#mainStatus();
      case FIFO:
        return this.#readFifo();
      case DIGITAL_INPUT:
        // The other seven bits belong to the hard disk controller.
        return (state.changed[selectedDrive(state)] ? DISK_CHANGED : 0) | 0x7f;
      default:
        return UNDRIVEN;
    }
  }

  write8(_window: number, offset: number, value: number): void {
    if (offset === DIGITAL_OUTPUT) {
      const wasRunning = this.#running;
      this.state.digitalOutput = value;
      if (wasRunning !== this.#running) this.#restart();
    } else if (offset === DATA_RATE_SELECT || offset === CONFIGURATION_CONTROL) {
      this.state.dataRate = value & 3;
      if (offset === DATA_RATE_SELECT && value & DSR_RESET) this.#restart();
    } else if (offset === FIFO && this.#running && this.state.result.length === 0) {
      this.#writeFifo(value);
    }
    this.settle();
  }

  override restore(state: unknown): void {
    super.restore(this.withNewFields(state));
  }

  protected override settle(): void {
    this.#sectorEnd.set(this.state.execution?.dueAt ?? null);
    super.settle();
  }

  protected override interruptPending(): boolean {
    return this.state.interrupt && (this.state.digitalOutput & DOR.dmaGate) !== 0;
  }

  get #running(): boolean {
    return (this.state.digitalOutput & DOR.running) !== 0;
  }

  get #selected(): SelectedDrive {
    const number = selectedDrive(this.state);
    return this.#isFitted[number] ? this.#drives[number] : undefined;
  }

  get #execution(): ExecutionPhase | undefined {
    const { execution } = this.state;
    return execution
      ? new ExecutionPhase(this.wiring, this.state, execution, this.#selected?.disk)
      : undefined;
  }

  /** A transfer ends when its disk comes out, so that no sector reaches the next disk. */
  #noticeChange(drive: number): void {
    this.#isFitted[drive] = true;
    this.state.changed[drive] = true;
    if (drive === selectedDrive(this.state)) this.#execution?.end(ST1.missingAddressMark);
    this.settle();
  }

  #restart(): void {
    const idle = { command: [], execution: null, result: [], unsensed: [], interrupt: false };
    Object.assign(this.state, idle);
    this.settle();
    if (this.#running) finishReset(this.state);
  }

  #mainStatus(): number {
    const { execution, result, command } = this.state;
    if (!this.#running) return 0;
    if (result.length > 0) return MSR.ready | MSR.toHost | MSR.busy;
    if (!execution) return MSR.ready | (command.length > 0 ? MSR.busy : 0);
    if (usesDma(this.state)) return MSR.busy;
    const direction = execution.operation === "read" ? MSR.toHost : 0;
    return MSR.busy | MSR.nonDma | direction | (execution.dueAt === null ? MSR.ready : 0);
  }

  #writeFifo(value: number): void {
    const state = this.state;
    if (state.execution) {
      if (state.execution.dueAt !== null) return;
      this.#dropInterrupt();
      this.#execution?.writeFifo(value);
      return;
    }
    state.command.push(value);
    const command = commandOf(state.command[0] ?? 0);
    if (state.command.length < command.length) return;
    state.result = command.run(state, state.command.splice(0), this.#selected);
    this.#execution?.awaitSector();
  }

  #readFifo(): number {
    const { execution, result } = this.state;
    let value: number | undefined;
    if (execution?.dueAt === null) {
      this.#dropInterrupt();
      value = this.#execution?.readFifo();
    } else {
      // Only the seven-byte result of a disk command comes with an interrupt of its own.
      if (result.length === 7) this.state.interrupt = false;
      value = result.shift();
    }
    this.settle();
    return value ?? 0;
  }

  /** In non-DMA mode the pin falls as each byte is moved, and rises again for the next. */
  #dropInterrupt(): void {
    this.wiring.setInterrupt(false);
  }
}
