import { HardwareError } from "../base/errors.js";
import { ByteLog } from "./byte-log.js";
import { type MediaFiles, type MediaWriter, openWriter } from "./files.js";

const MAGIC = 0xa1b2c3d4;
/** Version 2.4, as two 16-bit numbers. */
const VERSION = 0x0004_0002;
const SNAPSHOT_LENGTH = 0xffff;
const LINK_TYPE_ETHERNET = 1;

function littleEndian(...values: readonly number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(values.length * 4));
  values.forEach((value, at) => view.setUint32(at * 4, value, true));
  return new Uint8Array(view.buffer);
}

/** Collects frames in the format of tcpdump and Wireshark. Times count from power-on. */
export class PcapRecorder {
  readonly #path: string;
  readonly #write: MediaWriter;
  readonly #log = new ByteLog();
  #savedLength: number;
  #isCutShort = false;

  constructor(files: MediaFiles, path: string) {
    this.#path = path;
    this.#write = openWriter(files, path, "pcap");
    this.#log.add(littleEndian(MAGIC, VERSION, 0, 0, SNAPSHOT_LENGTH, LINK_TYPE_ETHERNET));
    this.#savedLength = this.#log.length;
  }

  add(frame: Uint8Array, microseconds: number): void {
    if (this.#log.length > ByteLog.limit) {
      this.#isCutShort = true;
      return;
    }
    const { length } = frame;
    this.#log.add(littleEndian(Math.floor(microseconds / 1e6), microseconds % 1e6, length, length));
    this.#log.add(frame);
  }

  flush(): void {
    if (this.#log.length > this.#savedLength) this.#write(this.#log.parts());
    this.#savedLength = this.#log.length;
    if (!this.#isCutShort) return;
    this.#isCutShort = false;
    const limit = ByteLog.limit / 2 ** 20;
    throw new HardwareError("EINVAL", `${this.#path}: the capture stops after ${limit} MiB`);
  }
}
