import { Alarm } from "../base/alarm.js";
import { type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { RegisterChip } from "../base/register-chip.js";
import { type Disk, Drive, SECTOR_SIZE } from "../media/drive.js";
import { abort, ERROR, finishBusy, finishBlock, startCommand } from "./commands.js";
import { type DiskGeometry, diskGeometryOf, MULTIPLE_LIMIT } from "./identify.js";
import { ataAtPowerOn, type AtaState, CONTROL, DEVICE, REGISTER, STATUS } from "./state.js";

const CONTROL_BLOCK = 1;
const BUSY_MICROSECONDS = 100;
/** The host adapter pulls data line 7 down, so that a missing disk does not look busy. */
const NO_DISK = 0x7f;

const TASK_FILE = ["sector count", "LBA low", "LBA mid", "LBA high", "device"];
const REGISTER_NAMES = {
  read: [["data", "error", ...TASK_FILE, "status"], ["alternate status"]],
  write: [["data", "features", ...TASK_FILE, "command"], ["device control"]],
};

/** An IDE channel with one ATA disk as its master, which moves data by programmed I/O. */
export class AtaDisk extends RegisterChip<AtaState> {
  /** The drive itself, for the actions that name files. */
  readonly drive: Drive<DiskGeometry>;
  readonly #busyEnd: Alarm;
  /** The sector buffer. It stands outside `state`, where only plain numbers could. */
  readonly #buffer = new Uint8Array(MULTIPLE_LIMIT * SECTOR_SIZE);

  constructor(wiring: ChipWiring) {
    super(wiring, ataAtPowerOn);
    this.#busyEnd = new Alarm(wiring.clock, () => this.#finishBusy());
    this.drive = new Drive(wiring.files, diskGeometryOf, () => this.#noticeChange());
  }

  /** Connects a disk, in place of any other. What the PC writes goes into `image` itself. */
  insert(image: Uint8Array, { writeProtected = false }: { writeProtected?: boolean } = {}): void {
    this.drive.insert(image, writeProtected);
  }

  eject(): void {
    this.drive.eject();
  }

  protect(on: boolean): void {
    this.drive.protect(on);
  }

  flush(): void {
    this.drive.flush();
  }

  registerName(window: number, offset: number, direction: "read" | "write"): string | undefined {
    return REGISTER_NAMES[direction][window]?.[offset];
  }

  read8(window: number, offset: number): number {
    if (window > CONTROL_BLOCK || offset > REGISTER.status) return UNDRIVEN;
    if (!this.drive.disk) return NO_DISK;
    if (window === CONTROL_BLOCK) return this.#readStatus(false);
    if (offset === REGISTER.data) return this.#readData() & 0xff;
    // While the disk is busy, every register reads as the status.
    if (offset === REGISTER.status || this.state.status & STATUS.busy)
      return this.#readStatus(true);
    return offset === REGISTER.error ? this.state.error : (this.state.taskFile[offset] ?? UNDRIVEN);
  }

  write8(window: number, offset: number, value: number): void {
    const state = this.state;
    const { disk } = this.drive;
    if (!disk || window > CONTROL_BLOCK || offset > REGISTER.status) return;
    if (window === CONTROL_BLOCK) this.#writeControl(value);
    else if (state.status & STATUS.busy) return;
    else if (offset === REGISTER.data) this.#writeData(value);
    else if (offset !== REGISTER.command) state.taskFile[offset] = value;
    else if (this.#isSelected) this.#writeCommand(value, disk);
    this.settle();
  }

  read16(window: number, offset: number): number | undefined {
    return window === 0 && offset === REGISTER.data ? this.#readData() : undefined;
  }

  write16(window: number, offset: number, value: number): boolean {
    if (window !== 0 || offset !== REGISTER.data) return false;
    this.#writeData(value);
    return true;
  }

  override save(): unknown {
    const buffer = [...this.#buffer.subarray(0, this.state.blockLength)];
    return { registers: super.save(), buffer };
  }

  override restore(state: unknown): void {
    const { registers, buffer } = state as { registers: unknown; buffer: number[] };
    this.#buffer.set(buffer);
    super.restore(registers);
  }

  protected override settle(): void {
    this.#busyEnd.set(this.state.busyUntil);
    super.settle();
  }

  protected override interruptPending(): boolean {
    const { interrupt, control } = this.state;
    return (
      interrupt &&
      this.drive.disk !== undefined &&
      this.#isSelected &&
      !(control & CONTROL.interruptsOff)
    );
  }

  get #isSelected(): boolean {
    return !((this.state.taskFile[REGISTER.device] ?? 0) & DEVICE.slave);
  }

  /** A command that was under way fails, so that none of its data reaches another disk. */
  #noticeChange(): void {
    const { command, control, error } = this.state;
    this.state = { ...ataAtPowerOn(), control };
    if (command !== null || error & ERROR.mediaChanged) abort(this.state, ERROR.mediaChanged);
    this.settle();
  }

  #readStatus(acknowledges: boolean): number {
    const { status, busyUntil } = this.state;
    if (busyUntil !== null) {
      // Drivers spin on the busy bit without letting any time pass.
      this.#finishBusy();
      return status;
    }
    // The master answers 0 for a slave that is not there.
    if (!this.#isSelected) return 0;
    if (acknowledges) this.state.interrupt = false;
    this.settle();
    return status;
  }

  #writeControl(value: number): void {
    const { control, multiple, translation } = this.state;
    if ((value | control) & CONTROL.reset)
      this.state = { ...ataAtPowerOn(), multiple, translation };
    if (value & CONTROL.reset) this.state.status = STATUS.busy;
    this.state.control = value;
  }

  #writeCommand(opcode: number, disk: Disk<DiskGeometry>): void {
    this.state.interrupt = false;
    // The old interrupt ends first, so that the new one makes an edge.
    this.settle();
    startCommand(this.state, opcode, disk);
    this.#timeBusy();
  }

  #readData(): number {
    const state = this.state;
    if (!(state.status & STATUS.dataRequest) || state.command === "write") return 0xffff;
    const at = state.position;
    const word = (this.#buffer[at] ?? 0) | ((this.#buffer[at + 1] ?? 0) << 8);
    this.#countWord();
    return word;
  }

  #writeData(word: number): void {
    const state = this.state;
    if (!(state.status & STATUS.dataRequest) || state.command !== "write") return;
    this.#buffer[state.position] = word;
    this.#buffer[state.position + 1] = word >> 8;
    this.#countWord();
  }

  #countWord(): void {
    const state = this.state;
    state.position += 2;
    if (state.position < state.blockLength) return;
    finishBlock(state);
    this.#timeBusy();
    this.settle();
  }

  #timeBusy(): void {
    const isBusy = this.state.status & STATUS.busy;
    this.state.busyUntil = isBusy ? this.wiring.clock.now() + BUSY_MICROSECONDS : null;
  }

  #finishBusy(): void {
    const { disk } = this.drive;
    this.state.busyUntil = null;
    if (disk) finishBusy(this.state, disk, this.#buffer, this.wiring.serial);
    this.settle();
  }
}
