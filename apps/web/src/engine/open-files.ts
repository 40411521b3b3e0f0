import { toKernelError, type FileSystem, type OpenFile } from "@plugbus/driver-core";
import { hexBytes } from "@plugbus/pnp-format";
import { printable } from "@plugbus/text-input";
import { count } from "../words.js";

export interface OpenFileState {
  readonly id: number;
  readonly path: string;
  /** A read is blocked on it. */
  waiting: boolean;
  /** The last few results, oldest first. */
  results: readonly { readonly text: string; readonly failed: boolean }[];
}

const READ_LENGTH = 256;
const RESULTS_KEPT = 3;

export function failureOf(error: unknown): string {
  const { code, message } = toKernelError(error);
  return printable(`${code}: ${message}`);
}

export function isText(bytes: Uint8Array): boolean {
  return bytes.every((byte) => byte >= 0x20 || [0x09, 0x0a, 0x0d].includes(byte));
}

function shown(bytes: Uint8Array): string {
  return isText(bytes) ? JSON.stringify(new TextDecoder().decode(bytes)) : hexBytes(bytes, " ");
}

/** Device files that the user holds open, as a program would. */
export class OpenFiles {
  readonly #open = new Map<number, { file: OpenFile; state: OpenFileState }>();
  #lastId = 0;

  list(): OpenFileState[] {
    return Array.from(this.#open.values(), ({ state }) => state);
  }

  async open(fs: FileSystem, path: string): Promise<void> {
    const file = await fs.open(path, { nonBlocking: true });
    const id = ++this.#lastId;
    this.#open.set(id, { file, state: { id, path, waiting: false, results: [] } });
    this.read(id);
  }

  /** Starts a read, which may wait for as long as the device has nothing to say. */
  read(id: number): void {
    const state = this.#open.get(id)?.state;
    if (!state || state.waiting) return;
    state.waiting = true;
    void this.#attempt(id, "read", async (file) =>
      shown(await file.read(READ_LENGTH, { nonBlocking: false })),
    ).then(() => (state.waiting = false));
  }

  write(id: number, line: string): Promise<void> {
    // What a terminal sends for Enter, and what a modem waits for.
    const bytes = new TextEncoder().encode(`${line}\r`);
    return this.#attempt(id, "write", async (file) => count(await file.write(bytes), "byte"));
  }

  async close(id: number): Promise<void> {
    const file = this.#open.get(id)?.file;
    this.#open.delete(id);
    await file?.close();
  }

  async #attempt(
    id: number,
    verb: string,
    use: (file: OpenFile) => Promise<string>,
  ): Promise<void> {
    const open = this.#open.get(id);
    if (!open) return;
    const result = await use(open.file).then(
      (text) => ({ text: `${verb}: ${text}`, failed: false }),
      (error: unknown) => ({ text: `${verb}: ${failureOf(error)}`, failed: true }),
    );
    open.state.results = [...open.state.results, result].slice(-RESULTS_KEPT);
  }
}
