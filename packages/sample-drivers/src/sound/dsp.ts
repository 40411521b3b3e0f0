import { KernelError } from "@plugbus/driver-core";
import type { Clock, PortIo } from "@plugbus/host-io";
import { pollUntil, type Chip } from "../support/chip.js";

const MIXER_INDEX = 0x4;
const MIXER_DATA = 0x5;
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
const SPEAKER_ON = 0xd1;
const GET_VERSION = 0xe1;

const MIXER_INTERRUPT_STATUS = 0x82;
const INTERRUPT_8_BIT = 0x01;
const INTERRUPT_16_BIT = 0x02;
const INTERRUPT_MIDI = 0x04;

const RESET_MICROSECONDS = 3;
const TIMEOUT_MICROSECONDS = 1000;
/** 8,000 samples a second. */
const SAMPLE_MICROSECONDS = 125;

/** The sound processor of a Sound Blaster, played a sample at a time, without DMA. */
export class Dsp implements Chip {
  readonly #ports: PortIo;
  readonly #clock: Clock;

  constructor(ports: PortIo, clock: Clock) {
    this.#ports = ports;
    this.#clock = clock;
  }

  /** Returns whether a DSP answered. */
  reset(): boolean {
    this.#ports.write8(DSP_RESET, 1);
    this.#clock.delay(RESET_MICROSECONDS);
    this.#ports.write8(DSP_RESET, 0);
    return this.#waitForData() && this.#ports.read8(DSP_READ) === READY_AFTER_RESET;
  }

  start(): void {
    this.reset();
    this.#send(SPEAKER_ON);
  }

  /** A reset also switches the speaker off. */
  stop(): void {
    this.reset();
  }

  /** Such as `4.13`. */
  version(): string {
    this.#send(GET_VERSION);
    const major = this.#receive();
    const minor = this.#receive();
    return `${major}.${String(minor).padStart(2, "0")}`;
  }

  /** Samples are unsigned, with 8 bits. */
  play(samples: Uint8Array): void {
    for (const sample of samples) {
      this.#send(DIRECT_OUTPUT);
      this.#send(sample);
      this.#clock.delay(SAMPLE_MICROSECONDS);
    }
  }

  /** Ends the DSP's own interrupts, and tells whether the MIDI port on its line has one too. */
  acknowledgeInterrupts(): { readonly isMidiPending: boolean } {
    this.#ports.write8(MIXER_INDEX, MIXER_INTERRUPT_STATUS);
    const pending = this.#ports.read8(MIXER_DATA);
    if (pending & INTERRUPT_8_BIT) this.#ports.read8(DSP_READ_STATUS);
    if (pending & INTERRUPT_16_BIT) this.#ports.read8(DSP_ACKNOWLEDGE_16);
    return { isMidiPending: (pending & INTERRUPT_MIDI) !== 0 };
  }

  #send(byte: number): void {
    const hasRoom = (): boolean => !(this.#ports.read8(DSP_WRITE) & STATUS_FULL);
    if (!pollUntil(this.#clock, TIMEOUT_MICROSECONDS, hasRoom)) {
      throw new KernelError("EIO", "the DSP takes no command");
    }
    this.#ports.write8(DSP_WRITE, byte);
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
