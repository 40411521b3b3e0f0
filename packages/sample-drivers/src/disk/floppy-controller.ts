import { Completion, errorCode, KernelError } from "@plugbus/driver-core";
import type { PortIo } from "@plugbus/host-io";
import type { PcDevice } from "@plugbus/pc-resources";
import { hex } from "@plugbus/pnp-format";
import { EMPTY_BUS, pollUntil, type Chip } from "../support/chip.js";
import { RequestGate } from "../support/request-gate.js";

// The chip sits in a block of eight ports, of which others may have some. It gets three windows.
const DOR_OFFSET = 2; // digital output
const COMMAND_OFFSET = 4;
const DIR_OFFSET = 7; // digital input; a write sets the data rate
// In the second window:
const MSR = 0; // main status
const FIFO = 1;

const DOR_NOT_RESET = 0x04;
const DOR_IRQ_AND_DMA = 0x08;
const DOR_MOTOR_0 = 0x10;
const MSR_TO_HOST = 0x40;
const MSR_READY = 0x80;
const DIR_DISK_CHANGED = 0x80;

const SPECIFY = 0x03;
const SENSE_DRIVE_STATUS = 0x04;
const RECALIBRATE = 0x07;
const SENSE_INTERRUPT = 0x08;
const SEEK = 0x0f;
const VERSION = 0x10;
/** With the bits for MFM and for going on from the first head to the second. */
const TRANSFER_COMMANDS = { read: 0xc6, write: 0xc5 };

const VERSION_ENHANCED = 0x90;
const ST0_OUTCOME = 0xc0;
const ST0_INVALID = 0x80;
const ST0_READY_CHANGED = 0xc0;
const ST3_WRITE_PROTECTED = 0x40;
/** 3 ms a step, 240 ms to unload the head and 2 ms to load it; data goes by DMA. */
const DRIVE_TIMINGS = [0xdf, 0x02];
const SIZE_CODE_512 = 2;
const GAP_LENGTH = 0x1b;
const UNUSED_DATA_LENGTH = 0xff;

const DRIVES = [0, 1, 2, 3];
const RESET_MICROSECONDS = 4;
const FIFO_TIMEOUT_MICROSECONDS = 1000;
const INTERRUPT_TIMEOUT_MICROSECONDS = 3_000_000;
const RECALIBRATE_MICROSECONDS = 700_000;
const SPIN_UP_MICROSECONDS = 400_000;
const MOTOR_OFF_MICROSECONDS = 3_000_000;

/** What to write to the configuration register for each data rate, in kilobits a second. */
const RATE_CODES = { 500: 0, 300: 1, 250: 2, 1000: 3 };
export type DataRate = keyof typeof RATE_CODES;

/** Where a transfer begins. It ends when the DMA channel reaches its terminal count. */
export interface SectorAddress {
  readonly cylinder: number;
  readonly head: number;
  /** From 1. */
  readonly sector: number;
  readonly sectorsPerTrack: number;
  readonly rate: DataRate;
}

/** The commands of an 8272A or 82077. Hold `gate` to use them, and `select` a drive first. */
export class FloppyController implements Chip {
  readonly gate: RequestGate = new RequestGate();
  readonly #device: PcDevice;
  readonly #digitalOutput: PortIo;
  readonly #command: PortIo;
  readonly #digitalInput: PortIo | undefined;
  readonly #interrupted = new Completion();
  #hasInterrupted = false;
  /** The selected drive. Only its motor runs. */
  #motor: { drive: number; upToSpeedAt: number; offTimer?: Disposable } | undefined;
  /** Where the head of each drive is, if that is known. */
  readonly #cylinders = new Map<number, number>();

  constructor(device: PcDevice, base: number) {
    this.#device = device;
    this.#digitalOutput = device.requestPorts(base + DOR_OFFSET, 1);
    this.#command = device.requestPorts(base + COMMAND_OFFSET, 2);
    this.#digitalInput = requestIfFree(device, base + DIR_OFFSET);
  }

  /** Without that port there is no setting the data rate, and no telling one disk from the next. */
  get hasDigitalInput(): boolean {
    return this.#digitalInput !== undefined;
  }

  /** After a reset the chip asks for a command, which an empty bus cannot be taken to do. */
  answers(): boolean {
    this.#reset(0);
    const isAsking = this.#waitForFifo(0);
    this.stop();
    return isAsking;
  }

  /** A drive that is fitted reports cylinder 0 when it is recalibrated. Ask before `start`. */
  hasDrive(drive: number): boolean {
    this.#reset(0);
    DRIVES.forEach(() => this.#senseInterrupt());
    this.#digitalOutput.write8(0, DOR_NOT_RESET | (DOR_MOTOR_0 << drive) | drive);
    this.#send([RECALIBRATE, drive]);
    let status: number | undefined;
    const hasEnded = (): boolean => (status = this.#senseInterrupt()?.status) !== undefined;
    pollUntil(this.#device.clock, RECALIBRATE_MICROSECONDS, hasEnded);
    this.stop();
    return status !== undefined && (status & ST0_OUTCOME) === 0;
  }

  /** Resets the chip, which then interrupts and wants to be asked about each drive. */
  start(): void {
    this.#hasInterrupted = false;
    this.#reset(DOR_IRQ_AND_DMA);
    // With no IRQ this just leaves the chip its time.
    pollUntil(this.#device.clock, FIFO_TIMEOUT_MICROSECONDS, () => this.#hasInterrupted);
    for (const drive of DRIVES) {
      const status = this.#senseInterrupt()?.status ?? ST0_INVALID;
      if (status !== (ST0_READY_CHANGED | drive)) {
        throw new KernelError("EIO", `drive ${drive} has the status ${hex(status)} after a reset`);
      }
    }
    this.#send([SPECIFY, ...DRIVE_TIMINGS]);
  }

  /** Holds the chip in reset, with the motors off. */
  stop(): void {
    this.#forgetMotor();
    this.#cylinders.clear();
    this.#digitalOutput.write8(0, 0);
  }

  interrupt(): void {
    this.#hasInterrupted = true;
    this.#interrupted.complete();
  }

  /** The original chip has no version command, and answers 0x80 as to any that it does not know. */
  describe(): string {
    const [version = 0] = this.#ask([VERSION], 1);
    return `${version === VERSION_ENHANCED ? "82077" : "8272A"} (version ${hex(version)})`;
  }

  /** Selects a drive and runs its motor, until `deselectLater`. */
  select(drive: number): void {
    if (this.#motor?.drive !== drive) this.#forgetMotor();
    this.#motor?.offTimer?.[Symbol.dispose]();
    if (this.#motor) return;
    this.#digitalOutput.write8(0, DOR_NOT_RESET | DOR_IRQ_AND_DMA | (DOR_MOTOR_0 << drive) | drive);
    this.#motor = { drive, upToSpeedAt: this.#device.clock.now() + SPIN_UP_MICROSECONDS };
  }

  /** The motor runs on for a while, since one request is usually followed by another. */
  deselectLater(): void {
    if (!this.#motor || this.#device.signal.aborted) return;
    this.#motor.offTimer = this.#device.clock.schedule(MOTOR_OFF_MICROSECONDS, () => {
      this.#motor = undefined;
      this.#digitalOutput.write8(0, DOR_NOT_RESET | DOR_IRQ_AND_DMA);
    });
  }

  async spinUp(): Promise<void> {
    const left = (this.#motor?.upToSpeedAt ?? 0) - this.#device.clock.now();
    if (left > 0) await this.#device.sleep(left);
  }

  /** The drive sets this line when its disk is taken out, and clears it on a step with a disk in. */
  get hasDiskChanged(): boolean {
    return ((this.#digitalInput?.read8(0) ?? EMPTY_BUS) & DIR_DISK_CHANGED) !== 0;
  }

  get isWriteProtected(): boolean {
    const [status = 0] = this.#ask([SENSE_DRIVE_STATUS, this.#drive], 1);
    return (status & ST3_WRITE_PROTECTED) !== 0;
  }

  /** Finds cylinder 0, and says whether a drive reported reaching it. */
  async recalibrate(): Promise<boolean> {
    // The 8272A gives up after 77 steps, and a drive has 80 cylinders.
    const move = (): Promise<boolean> => this.#moveHead([RECALIBRATE, this.#drive], 0);
    return (await move()) || move();
  }

  /** Says whether the head got there. */
  async seek(cylinder: number): Promise<boolean> {
    if (!this.#cylinders.has(this.#drive) && !(await this.recalibrate())) return false;
    if (this.#cylinders.get(this.#drive) === cylinder) return true;
    return this.#moveHead([SEEK, this.#drive, cylinder], cylinder);
  }

  /** Gives the status registers ST0 to ST2 of a transfer that failed, or else undefined. */
  async transfer(kind: "read" | "write", at: SectorAddress): Promise<number[] | undefined> {
    this.#digitalInput?.write8(0, RATE_CODES[at.rate]);
    await this.#execute([
      ...[TRANSFER_COMMANDS[kind], (at.head << 2) | this.#drive, at.cylinder, at.head, at.sector],
      ...[SIZE_CODE_512, at.sectorsPerTrack, GAP_LENGTH, UNUSED_DATA_LENGTH],
    ]);
    const [status = 0, ...causes] = this.#ask([], 7);
    return status & ST0_OUTCOME ? [status, ...causes.slice(0, 2)] : undefined;
  }

  get #drive(): number {
    return this.#motor?.drive ?? 0;
  }

  async #moveHead(command: readonly number[], cylinder: number): Promise<boolean> {
    this.#cylinders.delete(this.#drive);
    await this.#execute(command);
    const end = this.#senseInterrupt();
    if (end?.cylinder !== cylinder || end.status & ST0_OUTCOME) return false;
    this.#cylinders.set(this.#drive, cylinder);
    return true;
  }

  /** With no interrupt to explain, the chip takes this for an invalid command. */
  #senseInterrupt(): { status: number; cylinder: number | undefined } | undefined {
    const [status = 0] = this.#ask([SENSE_INTERRUPT], 1);
    return status === ST0_INVALID ? undefined : { status, cylinder: this.#ask([], 1)[0] };
  }

  /** Sends a command that ends with an interrupt, and sleeps until then. */
  async #execute(command: readonly number[]): Promise<void> {
    this.#interrupted.reinit();
    this.#send(command);
    try {
      await this.#interrupted.wait(this.#device, { timeout: INTERRUPT_TIMEOUT_MICROSECONDS });
    } catch (error) {
      if (errorCode(error) !== "ETIMEDOUT") throw error;
      // Only a reset ends a command, and it must not go on when the caller has been told no.
      this.start();
      throw new KernelError("ETIMEDOUT", "the floppy controller did not interrupt");
    }
  }

  #forgetMotor(): void {
    this.#motor?.offTimer?.[Symbol.dispose]();
    this.#motor = undefined;
  }

  #reset(gate: number): void {
    this.stop();
    this.#device.clock.delay(RESET_MICROSECONDS);
    this.#digitalOutput.write8(0, DOR_NOT_RESET | gate);
  }

  #send(bytes: readonly number[]): void {
    for (const byte of bytes) {
      if (!this.#waitForFifo(0)) throw new KernelError("EIO", "the controller takes no command");
      this.#command.write8(FIFO, byte);
    }
  }

  #ask(command: readonly number[], answerLength: number): number[] {
    this.#send(command);
    return Array.from({ length: answerLength }, () => {
      if (!this.#waitForFifo(MSR_TO_HOST)) throw new KernelError("EIO", "the controller is silent");
      return this.#command.read8(FIFO);
    });
  }

  #waitForFifo(direction: number): boolean {
    const isReady = (): boolean =>
      (this.#command.read8(MSR) & (MSR_READY | MSR_TO_HOST)) === (MSR_READY | direction);
    return pollUntil(this.#device.clock, FIFO_TIMEOUT_MICROSECONDS, isReady);
  }
}

function requestIfFree(device: PcDevice, port: number): PortIo | undefined {
  try {
    return device.requestPorts(port, 1);
  } catch (error) {
    if (errorCode(error) !== "EBUSY") throw error;
    return undefined;
  }
}
