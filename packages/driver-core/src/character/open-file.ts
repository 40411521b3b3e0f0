import type { MaybePromise } from "@plugbus/revocable";
import type { Registration } from "../base/registration.js";
import type { IoctlArgument, Readiness } from "./operations.js";

/** The options of an open. `nonBlocking` and `signal` can also be given to a single call. */
export interface OpenOptions {
  /** Calls throw `EAGAIN` rather than wait. */
  readonly nonBlocking?: boolean | undefined;
  /** Makes a call that waits give up with `EINTR`. */
  readonly signal?: AbortSignal | undefined;
  /** By default "read-write". A call that it does not allow gives `EBADF`. */
  readonly access?: "read" | "write" | "read-write" | undefined;
  /** Each write goes to the end of a file that has a size. */
  readonly append?: boolean | undefined;
  /** Asks the driver to refuse other opens, as `O_EXCL` does. */
  readonly exclusive?: boolean | undefined;
}

export type CallOptions = Pick<OpenOptions, "nonBlocking" | "signal">;

export interface PollOptions extends Pick<OpenOptions, "signal"> {
  /** Waits until the file is ready in this way. Without it, `poll` only looks. */
  readonly until?: "readable" | "writable" | "either" | undefined;
  /** Microseconds after which it stops waiting, and gives the readiness as it is then. */
  readonly timeout?: number | undefined;
}

/**
 * A result that is returned synchronously has a `catch` method too, so `read().catch(…)` works on
 * either result.
 */
export type ReadResult = Promise<Uint8Array> | (Uint8Array & Pick<Promise<Uint8Array>, "catch">);

export type SeekOrigin = "set" | "current" | "end";

/** The calls of an open file in a form that always gives a promise, and never throws. */
export interface OpenFilePromises {
  read(length?: number, options?: CallOptions): Promise<Uint8Array>;
  write(data: string | Uint8Array, options?: CallOptions): Promise<number>;
  ioctl(command: number, argument?: IoctlArgument, options?: CallOptions): Promise<number>;
  seek(offset: number, origin?: SeekOrigin, options?: CallOptions): Promise<number>;
  poll(options?: PollOptions): Promise<Readiness>;
  close(): Promise<void>;
}

/**
 * An open character device. A call that need not wait returns or throws at once. While the driver is
 * suspended, calls wait for its resume. Once it has gone, every call but `close` gives `ENODEV`.
 */
export interface OpenFile extends Registration {
  readonly path: string;
  readonly position: number;
  readonly promises: OpenFilePromises;
  /** Up to `length` bytes, by default 4,096. None means the end of the file. */
  read(length?: number, options?: CallOptions): ReadResult;
  /** Gives how many bytes the device took. */
  write(data: string | Uint8Array, options?: CallOptions): MaybePromise<number>;
  ioctl(command: number, argument?: IoctlArgument, options?: CallOptions): MaybePromise<number>;
  /** Gives the new position. It is `ESPIPE` if the file is not seekable. */
  seek(offset: number, origin?: SeekOrigin, options?: CallOptions): MaybePromise<number>;
  poll(options?: PollOptions): MaybePromise<Readiness>;
  /** Wakes the calls that wait, lets them end and releases the file. */
  close(): MaybePromise<void>;
}

export function promisesOf(file: OpenFile): OpenFilePromises {
  return {
    read: async (length, options) => await file.read(length, options),
    write: async (data, options) => await file.write(data, options),
    ioctl: async (command, argument, options) => await file.ioctl(command, argument, options),
    seek: async (offset, origin, options) => await file.seek(offset, origin, options),
    poll: async (options) => await file.poll(options),
    close: async () => await file.close(),
  };
}
