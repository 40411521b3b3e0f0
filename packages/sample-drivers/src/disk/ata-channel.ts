import { Completion, errorCode, KernelError } from "@plugbus/driver-core";
import type { PortIo } from "@plugbus/host-io";
import type { PcDevice } from "@plugbus/pc-resources";
import { hex } from "@plugbus/pnp-format";
import { pollUntil, type Chip } from "../support/chip.js";
import { RequestGate } from "../support/request-gate.js";
import { SECTOR_SIZE } from "./disk-file.js";

const DATA = 0;
const ERROR = 1;
const SECTOR_COUNT = 2;
const LBA_LOW = 3;
const LBA_MIDDLE = 4;
const LBA_HIGH = 5;
const DEVICE = 6;
/** A read also acknowledges the interrupt. A write is the command. */
const STATUS = 7;

const STATUS_ERROR = 0x01;
const STATUS_DATA_REQUEST = 0x08;
const STATUS_FAULT = 0x20;
const STATUS_BUSY = 0x80;
/** With no disk the lines float high, but for the one that a host adapter pulls down. */
const FLOATING = 0x7f;
const ERROR_WRITE_PROTECTED = 0x40;
const DEVICE_0_BY_LBA = 0xe0;
const CONTROL_NO_INTERRUPT = 0x02;
const CONTROL_RESET = 0x04;

const RESET_MICROSECONDS = 5;
const AFTER_RESET_MICROSECONDS = 2000;
const SPIN_MICROSECONDS = 100;
const POLL_MICROSECONDS = 1000;
const TIMEOUT_MICROSECONDS = 10_000_000;

export interface AtaCommand {
  readonly code: number;
  readonly lba?: number;
  /** 256 at most. */
  readonly count?: number;
}

/** The task file of an ATA interface, and the protocols by which device 0 takes a command. */
export class AtaChannel implements Chip {
  readonly gate: RequestGate = new RequestGate();
  /** False once the chip has no IRQ, or has finished a command without using it. */
  usesInterrupts = false;
  /** Counts the times at which the disk may have lost its settings. */
  resets = 0;
  readonly #device: PcDevice;
  readonly #ports: PortIo;
  readonly #control: PortIo | undefined;
  readonly #interrupted = new Completion();

  constructor(device: PcDevice, ports: PortIo, control: PortIo | undefined) {
    this.#device = device;
    this.#ports = ports;
    this.#control = control;
  }

  /** A disk keeps what is written to its registers, and an empty cable does not. */
  hasDisk(): boolean {
    const ports = this.#ports;
    ports.write8(DEVICE, DEVICE_0_BY_LBA);
    const status = ports.read8(STATUS);
    if (status === 0 || isFloating(status)) return false;
    if (status & STATUS_BUSY) return true;
    ports.write8(SECTOR_COUNT, 0x55);
    ports.write8(LBA_LOW, 0xaa);
    return ports.read8(SECTOR_COUNT) === 0x55 && ports.read8(LBA_LOW) === 0xaa;
  }

  start(): void {
    this.resets++;
    this.#control?.write8(0, this.usesInterrupts ? 0 : CONTROL_NO_INTERRUPT);
  }

  /** A reset also abandons a write that is waiting for its data. */
  stop(): void {
    this.#control?.write8(0, CONTROL_RESET | CONTROL_NO_INTERRUPT);
    this.#device.clock.delay(RESET_MICROSECONDS);
    this.#control?.write8(0, CONTROL_NO_INTERRUPT);
  }

  async reset(): Promise<void> {
    this.stop();
    this.start();
    await this.#device.sleep(AFTER_RESET_MICROSECONDS);
  }

  interrupt(): void {
    // On a shared line, a busy disk shows that the interrupt was another device's.
    if (!(this.#ports.read8(STATUS) & STATUS_BUSY)) this.#interrupted.complete();
  }

  async run(command: AtaCommand): Promise<void> {
    await this.#issue(command);
    this.#check(await this.#nextStatus(), false);
  }

  /** The disk interrupts before each block of sectors. */
  async runReading(command: AtaCommand, sectorsPerBlock: number): Promise<Uint8Array> {
    const bytes = new Uint8Array((command.count ?? 1) * SECTOR_SIZE);
    await this.#issue(command);
    for (let at = 0; at < bytes.length; at += sectorsPerBlock * SECTOR_SIZE) {
      this.#check(await this.#nextStatus(), true);
      this.#readBlock(bytes.subarray(at, at + sectorsPerBlock * SECTOR_SIZE));
    }
    // A disk that has gone reads as all ones, which must not pass for data.
    this.#check(await this.#whenNotBusy(), false);
    return bytes;
  }

  /** The disk asks for the first block without an interrupt, and interrupts after each. */
  async runWriting(command: AtaCommand, sectorsPerBlock: number, bytes: Uint8Array): Promise<void> {
    await this.#issue(command);
    let status = await this.#whenNotBusy();
    for (let at = 0; at < bytes.length; at += sectorsPerBlock * SECTOR_SIZE) {
      this.#check(status, true, true);
      this.#writeBlock(bytes.subarray(at, at + sectorsPerBlock * SECTOR_SIZE));
      status = await this.#nextStatus();
    }
    this.#check(status, false, true);
  }

  async #issue({ code, lba = 0, count = 1 }: AtaCommand): Promise<void> {
    const ports = this.#ports;
    await this.#whenNotBusy();
    ports.write8(DEVICE, DEVICE_0_BY_LBA | (lba >> 24));
    ports.write8(SECTOR_COUNT, count & 0xff);
    ports.write8(LBA_LOW, lba & 0xff);
    ports.write8(LBA_MIDDLE, (lba >> 8) & 0xff);
    ports.write8(LBA_HIGH, (lba >> 16) & 0xff);
    this.#interrupted.reinit();
    ports.write8(STATUS, code);
  }

  #readBlock(block: Uint8Array): void {
    const ports = this.#ports;
    for (let at = 0; at < block.length; at += 2) {
      const word = ports.read16(DATA);
      block[at] = word;
      block[at + 1] = word >> 8;
    }
  }

  #writeBlock(block: Uint8Array): void {
    for (let at = 0; at < block.length; at += 2) {
      this.#ports.write16(DATA, (block[at] ?? 0) | ((block[at + 1] ?? 0) << 8));
    }
  }

  /** Sleeps until the disk has finished a step of its command. */
  async #nextStatus(): Promise<number> {
    if (!this.usesInterrupts) return this.#whenNotBusy();
    try {
      await this.#interrupted.wait(this.#device, { timeout: TIMEOUT_MICROSECONDS });
    } catch (error) {
      if (errorCode(error) !== "ETIMEDOUT") throw error;
      if (this.#status() & STATUS_BUSY) throw stillBusy();
      this.#device.log.warn("the disk finished without an interrupt, so it will be polled");
      this.usesInterrupts = false;
    }
    return this.#whenNotBusy();
  }

  /** Spins for a moment, which is usually enough, and then sleeps between its looks. */
  async #whenNotBusy(): Promise<number> {
    let status = 0;
    const isDone = (): boolean => !((status = this.#status()) & STATUS_BUSY);
    if (pollUntil(this.#device.clock, SPIN_MICROSECONDS, isDone)) return status;
    for (let waited = 0; waited < TIMEOUT_MICROSECONDS; waited += POLL_MICROSECONDS) {
      await this.#device.sleep(POLL_MICROSECONDS);
      if (isDone()) return status;
    }
    throw stillBusy();
  }

  #status(): number {
    const status = this.#ports.read8(STATUS);
    if (isFloating(status)) throw new KernelError("ENXIO", "the disk has gone");
    return status;
  }

  #check(status: number, expectsData: boolean, isWriting = false): void {
    const flags = status & (STATUS_ERROR | STATUS_FAULT | STATUS_DATA_REQUEST);
    if (flags === (expectsData ? STATUS_DATA_REQUEST : 0)) return;
    const error = status & STATUS_ERROR ? this.#ports.read8(ERROR) : 0;
    // After a read, the same bit stands for a sector that could not be corrected.
    if (isWriting && error & ERROR_WRITE_PROTECTED) {
      throw new KernelError("EROFS", "the disk is write-protected");
    }
    const message = `the disk has the status ${hex(status)} and the error ${hex(error)}`;
    throw new KernelError("EIO", message, { status, error });
  }
}

function isFloating(status: number): boolean {
  return (status & FLOATING) === FLOATING;
}

function stillBusy(): KernelError {
  return new KernelError("ETIMEDOUT", "the disk stays busy");
}
