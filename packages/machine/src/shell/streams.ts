import { errorCode, KernelError } from "@plugbus/driver-core";
import type { OpenFile } from "@plugbus/driver-core";
import { concatBytes } from "@plugbus/pnp-format";
import { bytesOf } from "./bytes.js";
import { readDevice } from "./device-read.js";
import type { Call } from "./session.js";

// The kernel has no such nodes, so the shell stands in for them, as bash does for /dev/stdin.
export const zeroPath = "/dev/zero";
const nullPath = "/dev/null";
const chunkSize = 0x1_0000;
const longestOutput = 64 * 2 ** 20;

type Context = Pick<Call, "session" | "input" | "print">;

/** A file, a device or the command's input, to be read from the start. */
export interface Source extends AsyncDisposable {
  /** Undefined for a device that cannot seek, and may have no end. */
  readonly size: number | undefined;
  /** A source that has a size gives fewer than `length` bytes only at its end. */
  read(length: number): Promise<Uint8Array>;
  seek(position: number): Promise<unknown>;
}

export interface Sink extends AsyncDisposable {
  readonly size: number | undefined;
  write(bytes: Uint8Array): Promise<void>;
  seek(position: number): Promise<unknown>;
}

async function sizeOf(file: OpenFile): Promise<number | undefined> {
  try {
    const size = await file.seek(0, "end");
    await file.seek(0, "set");
    return size;
  } catch (error) {
    if (errorCode(error) === "ESPIPE" || errorCode(error) === "EINVAL") return undefined;
    await file.close();
    throw error;
  }
}

function memorySource(size: number, bytesAt: (start: number, end: number) => Uint8Array): Source {
  let position = 0;
  return {
    size,
    read: (length) => Promise.resolve(bytesAt(position, (position += length))),
    seek: (to) => Promise.resolve((position = to)),
    [Symbol.asyncDispose]: () => Promise.resolve(),
  };
}

/** No name, or `-`, stands for what the command before it in a pipeline printed. */
export async function openSource({ session, input }: Context, name = "-"): Promise<Source> {
  const path = name === "-" ? undefined : session.path(name);
  const isMissing = path !== undefined && !session.fs.exists(path);
  if (isMissing && path === zeroPath) {
    return memorySource(Infinity, (start, end) => new Uint8Array(end - start));
  }
  if (isMissing && path === nullPath) return memorySource(0, () => new Uint8Array());
  if (path === undefined || session.fs.stat(path).kind !== "character") {
    const bytes = path === undefined ? bytesOf(input) : session.fs.readBytes(path);
    return memorySource(bytes.length, (start, end) => bytes.subarray(start, end));
  }
  const file = await session.fs.open(path, { nonBlocking: true, access: "read" });
  return {
    size: await sizeOf(file),
    read: (length) => readDevice(session.machine, file, length),
    seek: async (position) => file.seek(position, "set"),
    [Symbol.asyncDispose]: async () => file.close(),
  };
}

/** All of a source. A device that may have no end gives what one read finds. */
export async function* chunksOf(context: Context, name?: string): AsyncGenerator<Uint8Array> {
  await using source = await openSource(context, name);
  if (source.size === Infinity) throw new KernelError("EFBIG", `${zeroPath} has no end; use dd`);
  try {
    do {
      const chunk = await source.read(source.size === undefined ? 4096 : chunkSize);
      if (chunk.length === 0) return;
      yield chunk;
    } while (source.size !== undefined);
  } catch (error) {
    if (errorCode(error) !== "EAGAIN" || source.size !== undefined) throw error;
  }
}

export async function contentsOf(context: Context, name?: string): Promise<Uint8Array> {
  const chunks = [];
  for await (const chunk of chunksOf(context, name)) chunks.push(chunk);
  return concatBytes(chunks);
}

/** With no name, it is the command's output. The shell never waits for a device that is full. */
export async function openSink({ session, print }: Context, name?: string): Promise<Sink> {
  const path = name === undefined ? undefined : session.path(name);
  if (path === undefined) return gatheringSink(print);
  if (path === nullPath && !session.fs.exists(path)) return gatheringSink(undefined);
  if (session.fs.stat(path).kind !== "character") {
    return gatheringSink((bytes) => session.fs.write(path, bytes));
  }
  const file = await session.fs.open(path, { nonBlocking: true, access: "write" });
  return {
    size: await sizeOf(file),
    async write(bytes) {
      let done = 0;
      do {
        const taken = await file.write(bytes.subarray(done));
        if (taken <= 0 && bytes.length > 0) {
          throw new KernelError("ENOSPC", `${path} took ${done} of ${bytes.length} bytes`);
        }
        done += taken;
      } while (done < bytes.length);
    },
    seek: async (position) => file.seek(position, "set"),
    [Symbol.asyncDispose]: async () => file.close(),
  };
}

/** sysfs takes each write as a whole command, so the bytes are delivered in one piece. */
function gatheringSink(deliver: ((bytes: Uint8Array) => unknown) | undefined): Sink {
  let pieces: Uint8Array[] = [];
  let total = 0;
  return {
    size: undefined,
    write(bytes) {
      if (deliver && (total += bytes.length) > longestOutput) {
        pieces = [];
        throw new KernelError(
          "EFBIG",
          "the shell holds at most 64 MiB of output; write to a device",
        );
      }
      if (deliver) pieces.push(bytes);
      return Promise.resolve();
    },
    seek: () => Promise.reject(new KernelError("ESPIPE", "the output cannot seek")),
    async [Symbol.asyncDispose]() {
      if (pieces.length > 0) await deliver?.(concatBytes(pieces));
    },
  };
}
