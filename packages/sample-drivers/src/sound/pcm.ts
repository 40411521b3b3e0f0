import {
  Completion,
  errorCode,
  KernelError,
  type FileCall,
  type Scope,
} from "@plugbus/driver-core";
import type { DmaBuffer, DmaChannel, PcDevice } from "@plugbus/pc-resources";
import type { Direction, Dsp, PcmFormat } from "./dsp.js";

const HALF_SIZE = 0x4000;
/** A block holds about an eighth of a second. */
const BLOCKS_PER_SECOND = 8;
const SPARE_MICROSECONDS = 500_000;
/** Of recorded blocks that nobody reads, newer ones are dropped. */
const MOST_RECORDED_BLOCKS = 16;

/** The channel for each size of sample. They are the same on a card with no 16-bit channel. */
export type PcmChannels = Readonly<Record<PcmFormat["bits"], DmaChannel>>;

/** Bytes that the DSP moves with one command and ends with one interrupt. */
interface Block {
  readonly direction: Direction;
  readonly buffer: DmaBuffer;
  readonly offset: number;
  length: number;
}

/**
 * Double buffering: the DSP works on one half of a buffer while the driver fills or empties the
 * other, and the interrupt handler swaps them. Each half is a transfer of its own. Auto-init DMA
 * would save the handler that work, but plays a stale half again whenever the handler is late.
 */
export class Pcm {
  /** Change it only after `drain`. */
  format: PcmFormat = { rate: 8000, bits: 8, channels: 1 };
  readonly #device: PcDevice;
  readonly #dsp: Dsp;
  readonly #channels: PcmChannels | undefined;
  readonly #blockEnded = new Completion();
  #ownBuffer: DmaBuffer | undefined;
  /** The DSP is working on the first. The second, if there is one, comes next. */
  #blocks: Block[] = [];
  #recorded: Uint8Array[] = [];

  /** Without channels the samples are played one at a time. */
  constructor(device: PcDevice, dsp: Dsp, channels: PcmChannels | undefined) {
    this.#device = device;
    this.#dsp = dsp;
    this.#channels = channels;
  }

  get usesDma(): boolean {
    return this.#channels !== undefined;
  }

  get isRecording(): boolean {
    return this.#blocks[0]?.direction === "record";
  }

  /** The bytes of one sample for each channel. */
  get frameSize(): number {
    return (this.format.bits / 8) * this.format.channels;
  }

  get blockSize(): number {
    const bytes = (this.format.rate * this.frameSize) / BLOCKS_PER_SECOND;
    return Math.min(HALF_SIZE, 2 ** Math.round(Math.log2(bytes)));
  }

  /** Takes as many of the whole frames as there is room for, and gives the number of bytes. */
  offer(frames: Uint8Array): number {
    if (!this.#channels) {
      this.#dsp.playDirectly(frames, this.format.rate);
      return frames.length;
    }
    this.#refuseWhileRecording();
    const [playing, waiting] = this.#blocks;
    const offset = playing?.offset === 0 ? HALF_SIZE : 0;
    const block = waiting ?? { direction: "play", buffer: this.#buffer, offset, length: 0 };
    const part = frames.subarray(0, this.blockSize - block.length);
    if (part.length === 0) return 0;
    block.buffer.write(block.offset + block.length, part);
    block.length += part.length;
    if (!waiting) this.#queue(block);
    return part.length;
  }

  /** Plays another driver's buffer where it lies. */
  async playBuffer(buffer: DmaBuffer, waiter: Scope): Promise<void> {
    this.#refuseWhileRecording();
    await this.drain(waiter);
    const length = buffer.size - (buffer.size % this.frameSize);
    this.#queue({ direction: "play", buffer, offset: 0, length });
    await this.drain(waiter);
  }

  /** Gives the oldest recorded block. Recording starts with the first call, and ends at `abort`. */
  takeRecorded(): Uint8Array | undefined {
    if (this.#blocks.length === 0) {
      this.#queue({ direction: "record", buffer: this.#buffer, offset: 0, length: this.blockSize });
    }
    return this.#recorded.shift();
  }

  /** Waits until all has been played. A recording is ended. */
  async drain(waiter: Scope | FileCall): Promise<void> {
    if (this.isRecording) this.abort();
    while (this.#blocks.length > 0) await this.nextBlock(waiter);
  }

  /** Sleeps until the DSP has finished the block that it is working on. */
  async nextBlock(waiter: Scope | FileCall): Promise<void> {
    const [block] = this.#blocks;
    if (!block) return;
    const duration = (1e6 * block.length) / (this.format.rate * this.frameSize);
    this.#blockEnded.reinit();
    try {
      await this.#blockEnded.wait(waiter, { timeout: Math.ceil(duration) + SPARE_MICROSECONDS });
    } catch (error) {
      if (errorCode(error) !== "ETIMEDOUT") throw error;
      this.stop();
      throw new KernelError("EIO", "the DSP did not finish its block; are its IRQ and DMA right?");
    }
  }

  interrupt(): void {
    const ended = this.#blocks.shift();
    if (!ended) return;
    if (ended.direction === "record")
      this.#blocks = [{ ...ended, offset: HALF_SIZE - ended.offset }];
    this.#startFirst();
    if (ended.direction === "record" && this.#recorded.length < MOST_RECORDED_BLOCKS) {
      this.#recorded.push(ended.buffer.read(ended.offset, ended.length));
    }
    this.#blockEnded.complete();
  }

  /** Drops all that is under way, and leaves the DSP ready for more. */
  abort(): void {
    if (this.#blocks.length > 0) this.stop();
  }

  /** Bears with a card that has been pulled. */
  stop(): void {
    this.#blocks = [];
    this.#recorded = [];
    this.#channels?.[this.format.bits].stop();
    if (this.#dsp.reset()) this.#dsp.speakerOn();
    this.#blockEnded.complete();
  }

  /** It is allocated on first use, since most boots never play. */
  get #buffer(): DmaBuffer {
    return (this.#ownBuffer ??= this.#device.allocateDma(2 * HALF_SIZE));
  }

  #queue(block: Block): void {
    if (!this.#channels) throw new KernelError("ENXIO", "this needs an IRQ and a DMA channel");
    if (this.#blocks.push(block) > 1) return;
    try {
      this.#startFirst();
    } catch (error) {
      this.stop();
      throw error;
    }
  }

  #startFirst(): void {
    const [block] = this.#blocks;
    if (!block) return;
    const { direction, buffer, offset, length } = block;
    this.#channels?.[this.format.bits].start(buffer, {
      direction: direction === "play" ? "to-device" : "from-device",
      offset,
      length,
    });
    this.#dsp.startBlock(direction, this.format, length);
  }

  #refuseWhileRecording(): void {
    if (this.isRecording) throw new KernelError("EBUSY", "the card is recording");
  }
}
