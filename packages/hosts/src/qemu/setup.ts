import { closeSync, constants, fstatSync, openSync, readSync } from "node:fs";
import { writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import type { VirtualPcOptions } from "@plugbus/virtual-pc";
import { HostError, systemCode } from "../errors.js";
import { makeFifos } from "./process.js";
import { WavTap, type TappedCard } from "./wav-tap.js";

/** Rows of 8 ports that no device of QEMU's uses, and that are no ISA card's alias. */
const SPARE_PORTS = { start: 0xfc00, row: 8 };

/** A character device of QEMU's, and this side's way to use it. */
interface Chardev {
  readonly id: string;
  /** What the device has sent since the last call. */
  readonly take: () => Buffer;
  /** Returns how many of the bytes there was room for. */
  readonly put: (bytes: Uint8Array) => number;
}

/**
 * QEMU's command line while it is being put together, and the files behind it. QEMU gets only names
 * that are made here, in its own folder, so nothing in a description can steer what it opens.
 */
export class QemuSetup implements Disposable {
  readonly args: string[] = [];
  readonly forwardedPorts: Map<number, number> = new Map();
  readonly taps: WavTap[] = [];
  readonly #folder: string;
  readonly #files: VirtualPcOptions["files"];
  readonly #counts = new Map<string, number>();
  readonly #savers: (() => void)[] = [];
  readonly #descriptors: number[] = [];

  constructor(folder: string, files: VirtualPcOptions["files"]) {
    this.#folder = folder;
    this.#files = files;
  }

  /** Gives 0 the first time that it is asked about a kind, then 1, and so on. */
  nextIndex(kind: string): number {
    const index = this.#counts.get(kind) ?? 0;
    this.#counts.set(kind, index + 1);
    return index;
  }

  add(option: string, ...parts: string[]): void {
    this.args.push(`-${option}`, parts.join(","));
  }

  /** For up to 8 ports at which QEMU cannot have a device. Returns where to put it instead. */
  forward(start: number, size: number): number {
    const spare = SPARE_PORTS.start + SPARE_PORTS.row * this.nextIndex("spare row");
    for (let offset = 0; offset < size; offset++) {
      this.forwardedPorts.set(start + offset, spare + offset);
    }
    return spare;
  }

  /** Makes a file, and returns its name and its path. */
  file(contents: Uint8Array = new Uint8Array()): { name: string; path: string } {
    const name = `file${this.nextIndex("file")}`;
    const path = join(this.#folder, name);
    writeFileSync(path, contents);
    return { name, path };
  }

  /** Returns a function that gives what has been added to a file since its last call. */
  follow(path: string): () => Buffer {
    const descriptor = this.#open(path, constants.O_RDONLY);
    let position = 0;
    return () => {
      const added = Buffer.alloc(Math.max(0, fstatSync(descriptor).size - position));
      position += readSync(descriptor, added, 0, added.length, position);
      return added;
    };
  }

  /** Its output is a file: a pipe would fill up while a driver keeps this thread busy. */
  chardev(): Chardev {
    const id = `char${this.nextIndex("char")}`;
    const path = join(this.#folder, id);
    makeFifos(`${path}.in`);
    writeFileSync(`${path}.out`, "");
    this.add("chardev", "pipe", `id=${id}`, `path=${id}`);
    const input = this.#open(`${path}.in`, constants.O_RDWR | constants.O_NONBLOCK);
    const put = (bytes: Uint8Array): number => {
      try {
        return writeSync(input, bytes);
      } catch (error) {
        if (systemCode(error) === "EAGAIN") return 0;
        throw error;
      }
    };
    return { id, take: this.follow(`${path}.out`), put };
  }

  /** Reads a file that the description names. Undefined if the caller gave no way to. */
  readMedium(path: string): Uint8Array | undefined {
    return this.#files?.read(path);
  }

  /**
   * Has `save` write an image that the description names, whenever `current` gives other bytes than
   * were last there. Throws now if that file must not be written.
   */
  keepImage(path: string, current: () => Buffer): void {
    if (!this.#files) return;
    const write = this.#files.writer?.(path, "image");
    if (!write) throw new HostError("EINVAL", `${path}: this machine cannot write files`);
    let saved = current();
    this.#savers.push(() => {
      const contents = current();
      if (!contents.equals(saved)) write([contents]);
      saved = contents;
    });
  }

  tapWav(card: TappedCard): void {
    const tap = new WavTap(card, this.#files);
    this.taps.push(tap);
    this.#savers.push(() => tap.save());
  }

  save(): void {
    for (const save of this.#savers) save();
  }

  [Symbol.dispose](): void {
    for (const descriptor of this.#descriptors.splice(0)) closeSync(descriptor);
  }

  #open(path: string, flags: number): number {
    const descriptor = openSync(path, flags);
    this.#descriptors.push(descriptor);
    return descriptor;
  }
}
