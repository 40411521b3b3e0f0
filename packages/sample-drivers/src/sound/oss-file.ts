import {
  ioctlNumber,
  KernelError,
  type FileCall,
  type FileOperations,
  type IoctlArgument,
} from "@plugbus/driver-core";
import type { PcDevice } from "@plugbus/pc-resources";
import { concatBytes } from "@plugbus/pnp-format";
import { giveInt, takeInt } from "../support/files.js";
import type { RequestGate } from "../support/request-gate.js";
import type { Dsp, PcmFormat } from "./dsp.js";
import type { Pcm } from "./pcm.js";

const SNDCTL_DSP_RESET = ioctlNumber("none", "P", 0);
const SNDCTL_DSP_SYNC = ioctlNumber("none", "P", 1);
const SNDCTL_DSP_SPEED = ioctlNumber("read-write", "P", 2, 4);
const SNDCTL_DSP_STEREO = ioctlNumber("read-write", "P", 3, 4);
const SNDCTL_DSP_GETBLKSIZE = ioctlNumber("read-write", "P", 4, 4);
const SNDCTL_DSP_SETFMT = ioctlNumber("read-write", "P", 5, 4);
const SNDCTL_DSP_CHANNELS = ioctlNumber("read-write", "P", 6, 4);
const SNDCTL_DSP_GETFMTS = ioctlNumber("read", "P", 11, 4);
/** Our own: plays the DMA buffer that another driver has exported with this handle. */
const DSP_PLAY_EXPORTED = ioctlNumber("none", "P", 0xf0);

// Each of these formats has the number of its bits.
const AFMT_U8 = 8;
const AFMT_S16_LE = 16;

const SLOWEST_RATE = 4000;
const FASTEST_RATE = { sb16: 44_100, older: 22_222 };

/**
 * One open /dev/dsp<n>. Until its first ioctl it suits `cat` and `echo`: a read gives the DSP's
 * version, and a write returns when it has been played. From then on it is an OSS stream, on which
 * a read records and a write returns once it is in the buffer.
 */
export class OssFile implements FileOperations {
  readonly #device: PcDevice;
  readonly #dsp: Dsp;
  readonly #pcm: Pcm;
  readonly #gate: RequestGate;
  #isStream = false;
  #hasMovedSamples = false;
  /** The start of a frame that the last write ended in. */
  #partialFrame: Uint8Array = new Uint8Array();

  constructor(device: PcDevice, dsp: Dsp, pcm: Pcm, gate: RequestGate) {
    this.#device = device;
    this.#dsp = dsp;
    this.#pcm = pcm;
    this.#gate = gate;
  }

  async read(_length: number, call: FileCall): Promise<Uint8Array | string> {
    if (!this.#isStream) return `Sound Blaster DSP ${this.#dsp.version}\n`;
    this.#hasMovedSamples = true;
    for (;;) {
      const block = await this.#step(call, () => this.#pcm.takeRecorded());
      if (block) return block;
      if (call.nonBlocking) throw new KernelError("EAGAIN", "nothing has been recorded yet");
    }
  }

  async write(bytes: Uint8Array, call: FileCall): Promise<number> {
    const pcm = this.#pcm;
    const carried = this.#partialFrame.length;
    const all = carried > 0 ? concatBytes([this.#partialFrame, bytes]) : bytes;
    const end = all.length - (all.length % pcm.frameSize);
    this.#hasMovedSamples = true;
    for (let done = 0; done < end;) {
      const taken = await this.#step(call, () => pcm.offer(all.subarray(done, end)));
      if (taken > 0) this.#partialFrame = new Uint8Array();
      done += taken;
      if (taken > 0 || this.#mayWait(call)) continue;
      if (done === 0) throw new KernelError("EAGAIN", "both halves of the buffer are full");
      return done - carried;
    }
    this.#partialFrame = all.slice(end);
    if (!this.#isStream) await this.#gate.run(call, () => pcm.drain(call));
    return bytes.length;
  }

  async ioctl(command: number, argument: IoctlArgument, call: FileCall): Promise<number> {
    const result = await this.#gate.run(call, () => this.#control(command, argument, call));
    this.#isStream = true;
    return giveInt(argument, result);
  }

  async release(): Promise<void> {
    const device = this.#device;
    if (!this.#hasMovedSamples || device.signal.aborted) return;
    await this.#gate.run(device, () => this.#pcm.drain(device));
  }

  #mayWait(call: FileCall): boolean {
    return !this.#isStream || !call.nonBlocking;
  }

  /** Tries to move a block, and if that gives nothing waits for the DSP to make it possible. */
  async #step<T>(call: FileCall, move: () => T): Promise<T> {
    return this.#gate.run(call, async () => {
      const moved = move();
      if (!moved && this.#mayWait(call)) await this.#pcm.nextBlock(call);
      return moved;
    });
  }

  /** As in OSS, a setting that the card lacks is no error: the answer says what was set. */
  async #control(command: number, argument: IoctlArgument, call: FileCall): Promise<number> {
    const pcm = this.#pcm;
    const isSb16 = this.#dsp.isSb16 && pcm.usesDma;
    const set = async (change: Partial<PcmFormat>): Promise<PcmFormat> => {
      await pcm.drain(call);
      this.#partialFrame = new Uint8Array();
      return (pcm.format = { ...pcm.format, ...change });
    };
    const setChannels = async (wanted: number): Promise<number> =>
      (await set({ channels: isSb16 && wanted > 1 ? 2 : 1 })).channels;

    switch (command) {
      case SNDCTL_DSP_SPEED: {
        const wanted = takeInt(argument);
        return wanted ? (await set({ rate: nearestRate(wanted, isSb16) })).rate : pcm.format.rate;
      }
      case SNDCTL_DSP_SETFMT: {
        const wanted = takeInt(argument);
        const bits = isSb16 && wanted === AFMT_S16_LE ? 16 : 8;
        return wanted ? (await set({ bits })).bits : pcm.format.bits;
      }
      case SNDCTL_DSP_CHANNELS:
        return takeInt(argument) ? setChannels(takeInt(argument)) : pcm.format.channels;
      case SNDCTL_DSP_STEREO:
        return (await setChannels(takeInt(argument) + 1)) - 1;
      case SNDCTL_DSP_GETFMTS:
        return isSb16 ? AFMT_U8 | AFMT_S16_LE : AFMT_U8;
      case SNDCTL_DSP_GETBLKSIZE:
        return pcm.blockSize;
      case SNDCTL_DSP_RESET:
        pcm.abort();
        await set({});
        return 0;
      case SNDCTL_DSP_SYNC:
        await pcm.drain(call);
        return 0;
      case DSP_PLAY_EXPORTED: {
        using buffer = this.#device.attachDma(takeInt(argument));
        await pcm.playBuffer(buffer, this.#device);
        return 0;
      }
      default:
        throw new KernelError("ENOTTY");
    }
  }
}

/** The older DSPs count whole microseconds for each sample. */
function nearestRate(wanted: number, isSb16: boolean): number {
  const fastest = isSb16 ? FASTEST_RATE.sb16 : FASTEST_RATE.older;
  const rate = Math.round(Math.max(SLOWEST_RATE, Math.min(fastest, wanted)));
  return isSb16 ? rate : Math.round(1e6 / Math.round(1e6 / rate));
}
