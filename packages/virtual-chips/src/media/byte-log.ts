const CHUNK_SIZE = 0x10000;

/** Bytes that arrive in pieces of any size, kept in chunks so that growing copies nothing. */
export class ByteLog {
  /** The most that a recording may hold. */
  static readonly limit: number = 2 ** 29;
  readonly #chunks: Uint8Array[] = [];
  #length = 0;

  get length(): number {
    return this.#length;
  }

  add(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      const offset = this.#length % CHUNK_SIZE;
      if (offset === 0) this.#chunks.push(new Uint8Array(CHUNK_SIZE));
      const piece = bytes.subarray(done, done + CHUNK_SIZE - offset);
      this.#chunks.at(-1)?.set(piece, offset);
      done += piece.length;
      this.#length += piece.length;
    }
  }

  parts(): Uint8Array[] {
    return this.#chunks.map((chunk, at) => chunk.subarray(0, this.#length - at * CHUNK_SIZE));
  }

  /** Forgets whole chunks from the front, as long as `length` bytes remain. */
  trim(length: number): void {
    for (; this.#length - CHUNK_SIZE >= length; this.#length -= CHUNK_SIZE) this.#chunks.shift();
  }

  /** Empties the log, and returns its newest `length` bytes. */
  take(length: number): Uint8Array {
    const bytes = new Uint8Array(this.#length);
    this.parts().forEach((part, at) => bytes.set(part, at * CHUNK_SIZE));
    this.#chunks.length = 0;
    this.#length = 0;
    return bytes.slice(-length);
  }
}
