import { KernelError } from "@plugbus/driver-core";
import type { Clock, PortIo } from "@plugbus/host-io";
import { pollUntil } from "../support/chip.js";

const DSP_RESET = 0x6;
const DSP_READ = 0xa;
/** A read gives the status of the write buffer. */
const DSP_WRITE = 0xc;
/** A read also acknowledges the 8-bit interrupt. */
const DSP_READ_STATUS = 0xe;
const DSP_ACKNOWLEDGE_16 = 0xf;

/** In either status register: the buffer holds a byte. */
const STATUS_FULL = 0x80;
const READY_AFTER_RESET = 0xaa;

const DIRECT_OUTPUT = 0x10;
const SET_TIME_CONSTANT = 0x40;
const SPEAKER_ON = 0xd1;
const GET_VERSION = 0xe1;
/** Every DSP has these, for unsigned 8-bit mono. */
const OLD_BLOCK = { play: 0x14, record: 0x24 };
// The rest came with version 4.
const SET_RATE = { play: 0x41, record: 0x42 };
/** One block, through the FIFO, which bridges the time that the driver takes to start the next. */
const BLOCK = { 8: 0xc2, 16: 0xb2 };
const BLOCK_RECORD = 0x08;
const MODE_SIGNED = 0x10;
const MODE_STEREO = 0x20;

const RESET_MICROSECONDS = 3;
const TIMEOUT_MICROSECONDS = 1000;

/** Samples of 8 bits are unsigned, and those of 16 are signed and little-endian. */
export interface PcmFormat {
  readonly rate: number;
  readonly bits: 8 | 16;
  readonly channels: 1 | 2;
}

export type Direction = "play" | "record";

/** The commands of a Sound Blaster's sound processor. */
export class Dsp {
  /** Such as `4.13`. It is known after `identify`. */
  version = "";
  readonly #ports: PortIo;
  readonly #clock: Clock;

  constructor(ports: PortIo, clock: Clock) {
    this.#ports = ports;
    this.#clock = clock;
  }

  /** Version 4 brought 16 bits, exact rates, and a mixer that tells which interrupt is pending. */
  get isSb16(): boolean {
    return parseInt(this.version) >= 4;
  }

  /** Returns whether a DSP answered. */
  identify(): boolean {
    if (!this.reset()) return false;
    this.#send(GET_VERSION);
    this.version = `${this.#receive()}.${String(this.#receive()).padStart(2, "0")}`;
    return true;
  }

  /** Ends any transfer, and switches the speaker off. */
  reset(): boolean {
    this.#ports.write8(DSP_RESET, 1);
    this.#clock.delay(RESET_MICROSECONDS);
    this.#ports.write8(DSP_RESET, 0);
    return this.#waitForData() && this.#ports.read8(DSP_READ) === READY_AFTER_RESET;
  }

  speakerOn(): void {
    this.#send(SPEAKER_ON);
  }

  /** Has the DSP move `length` bytes by DMA, and then interrupt. */
  startBlock(direction: Direction, { rate, bits, channels }: PcmFormat, length: number): void {
    const last = (length * 8) / bits - 1;
    if (this.isSb16) {
      this.#send(SET_RATE[direction], rate >> 8, rate & 0xff);
      this.#send(BLOCK[bits] | (direction === "record" ? BLOCK_RECORD : 0));
      this.#send((bits === 16 ? MODE_SIGNED : 0) | (channels === 2 ? MODE_STEREO : 0));
    } else {
      this.#send(SET_TIME_CONSTANT, 256 - Math.round(1e6 / rate), OLD_BLOCK[direction]);
    }
    this.#send(last & 0xff, last >> 8);
  }

  /** Plays 8-bit mono without DMA, which keeps the processor busy all the while. */
  playDirectly(samples: Uint8Array, rate: number): void {
    for (const sample of samples) {
      this.#send(DIRECT_OUTPUT, sample);
      this.#clock.delay(Math.round(1e6 / rate));
    }
  }

  acknowledge(bits: 8 | 16): void {
    this.#ports.read8(bits === 8 ? DSP_READ_STATUS : DSP_ACKNOWLEDGE_16);
  }

  #send(...bytes: number[]): void {
    const hasRoom = (): boolean => !(this.#ports.read8(DSP_WRITE) & STATUS_FULL);
    for (const byte of bytes) {
      if (!pollUntil(this.#clock, TIMEOUT_MICROSECONDS, hasRoom)) {
        throw new KernelError("EIO", "the DSP takes no command");
      }
      this.#ports.write8(DSP_WRITE, byte);
    }
  }

  #receive(): number {
    if (!this.#waitForData()) throw new KernelError("EIO", "the DSP does not answer");
    return this.#ports.read8(DSP_READ);
  }

  #waitForData(): boolean {
    const hasData = (): boolean => (this.#ports.read8(DSP_READ_STATUS) & STATUS_FULL) !== 0;
    return pollUntil(this.#clock, TIMEOUT_MICROSECONDS, hasData);
  }
}
