import type { MemoryIo } from "@plugbus/host-io";

const PAGE_SIZE = 1024;

/** The pages of a RAM that have been written, by number. */
export type SavedRam = Record<string, number[]>;

/** Memory of any size that reads as zero and takes room only where it has been written. */
export class SparseRam implements MemoryIo {
  #pages = new Map<number, Uint8Array>();

  read(address: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    for (let done = 0; done < length;) {
      const offset = (address + done) % PAGE_SIZE;
      const page = this.#pages.get(Math.floor((address + done) / PAGE_SIZE));
      if (page) bytes.set(page.subarray(offset, offset + length - done), done);
      done += PAGE_SIZE - offset;
    }
    return bytes;
  }

  write(address: number, bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      const number = Math.floor((address + done) / PAGE_SIZE);
      const offset = (address + done) % PAGE_SIZE;
      const page = this.#pages.get(number) ?? new Uint8Array(PAGE_SIZE);
      this.#pages.set(number, page);
      page.set(bytes.subarray(done, done + PAGE_SIZE - offset), offset);
      done += PAGE_SIZE - offset;
    }
  }

  save(): SavedRam {
    return Object.fromEntries([...this.#pages].map(([number, page]) => [number, [...page]]));
  }

  restore(saved: SavedRam): void {
    this.#pages = new Map(
      Object.entries(saved).map(([number, page]) => [Number(number), Uint8Array.from(page)]),
    );
  }
}

/** A stretch of the address space, and what lies behind it from its own address 0. */
export interface MemoryWindow {
  readonly start: number;
  readonly size: number;
  readonly contents: MemoryIo;
}

/** The physical address space. Where two windows overlap, a low level wins. */
export class MemoryBus implements MemoryIo {
  readonly #windows = new Map<object, readonly MemoryWindow[]>();
  #all: readonly MemoryWindow[] = [];

  /** Replaces the windows of an owner. */
  map(owner: object, windows: readonly MemoryWindow[]): void {
    if (windows.length > 0) this.#windows.set(owner, windows);
    else if (!this.#windows.delete(owner)) return;
    this.#all = [...this.#windows.values()].flat();
  }

  mapRom(start: number, bytes: Uint8Array): void {
    const contents: MemoryIo = {
      read: (offset, length) => bytes.subarray(offset, offset + length),
      write: () => undefined,
    };
    this.map(contents, [{ start, size: bytes.length, contents }]);
  }

  read(address: number, length: number): Uint8Array {
    const overlaps = this.#overlaps(address, length);
    const [first] = overlaps;
    // RAM gives bytes of their own, which spares each DMA transfer a second copy.
    if (overlaps.length === 1 && first?.window.contents instanceof SparseRam) {
      const { window, from, to } = first;
      if (to - from === length) return window.contents.read(from - window.start, length);
    }
    const bytes = new Uint8Array(length).fill(0xff);
    for (const [index, { window, from, to }] of overlaps.entries()) {
      const driven = window.contents.read(from - window.start, to - from);
      const lines = bytes.subarray(from - address);
      if (index === 0) lines.set(driven);
      else driven.forEach((byte, at) => (lines[at] = (lines[at] ?? 0) & byte));
    }
    return bytes;
  }

  write(address: number, bytes: Uint8Array): void {
    for (const { window, from, to } of this.#overlaps(address, bytes.length)) {
      window.contents.write(from - window.start, bytes.subarray(from - address, to - address));
    }
  }

  #overlaps(address: number, length: number): { window: MemoryWindow; from: number; to: number }[] {
    const found = [];
    for (const window of this.#all) {
      const from = Math.max(address, window.start);
      const to = Math.min(address + length, window.start + window.size);
      if (from < to) found.push({ window, from, to });
    }
    return found;
  }
}
