/** A range of ports that a device decodes. */
export interface PortWindow {
  readonly start: number;
  readonly size: number;
  /** It looks at ten address lines only, so it also answers at +0x400, +0x800 and so on. */
  readonly aliased?: boolean;
  /** Left out, it takes both reads and writes. */
  readonly only?: "read" | "write";
}

/** What a device returns from a read when it leaves the data lines alone. */
export const FLOATING = -1;

/** Something on the port bus. `window` is the index of the window that was hit. */
export interface PortDevice {
  /** Who answered the access that has just been made. */
  names(): readonly string[];
  /** Its writes are meant to be heard by several devices, and so are no collision. */
  readonly overhears?: boolean;
  read8(window: number, offset: number): number;
  write8(window: number, offset: number, value: number): void;
  read16?(window: number, offset: number): number | undefined;
  write16?(window: number, offset: number, value: number): boolean;
  registerName?(window: number, offset: number, direction: "read" | "write"): string | undefined;
  /** Is told what was on the data lines at the end of a read of its port. */
  sense?(window: number, value: number): void;
}

export interface Hit {
  readonly device: PortDevice;
  readonly window: number;
  readonly offset: number;
  readonly byAlias: boolean;
}

const ALIAS_MASK = 0x3ff;

/** Finds who answers a port. Answers are worked out when first asked for, and kept. */
export class PortDecoder {
  readonly #windows = new Map<PortDevice, readonly PortWindow[]>();
  readonly #readers = new Map<number, readonly Hit[]>();
  readonly #writers = new Map<number, readonly Hit[]>();
  /** A disk's data port is read thousands of times in a row. */
  #lastRead = -1;
  #lastReaders: readonly Hit[] = [];

  map(device: PortDevice, windows: readonly PortWindow[]): void {
    if (windows.length > 0) this.#windows.set(device, windows);
    else if (!this.#windows.delete(device)) return;
    this.#lastRead = -1;
    this.#readers.clear();
    this.#writers.clear();
  }

  readers(port: number): readonly Hit[] {
    if (port !== this.#lastRead) {
      this.#lastReaders = this.#readers.get(port) ?? this.#decode(port, "read", this.#readers);
      this.#lastRead = port;
    }
    return this.#lastReaders;
  }

  writers(port: number): readonly Hit[] {
    return this.#writers.get(port) ?? this.#decode(port, "write", this.#writers);
  }

  #decode(port: number, direction: "read" | "write", known: Map<number, readonly Hit[]>): Hit[] {
    const hits: Hit[] = [];
    for (const [device, windows] of this.#windows) {
      const find = (address: number, byAlias: boolean): Hit | undefined => {
        for (const [window, { start, size, aliased, only = direction }] of windows.entries()) {
          const offset = address - start;
          const applies = only === direction && (aliased === true || !byAlias);
          if (applies && offset >= 0 && offset < size) return { device, window, offset, byAlias };
        }
        return undefined;
      };
      // A device does not collide with itself: a window of its own wins over an alias.
      const hit = find(port, false) ?? find(port & ALIAS_MASK, true);
      if (hit) hits.push(hit);
    }
    known.set(port, hits);
    return hits;
  }
}
