import type { MaybePromise } from "@plugbus/revocable";
import type { Device } from "../model/device.js";
import type { Scope } from "../scope/scope.js";
import type { WaitQueue } from "../time/wait-queue.js";
import type { SleepOptions } from "../time/wait.js";

/** How a file was opened. The kernel enforces `read`, `write` and `append`; the driver, `exclusive`. */
export interface OpenFlags {
  readonly read: boolean;
  readonly write: boolean;
  readonly append: boolean;
  readonly exclusive: boolean;
}

/** Whether a read or a write would go ahead without waiting. */
export interface Readiness {
  readonly readable: boolean;
  readonly writable: boolean;
}

/** What every file operation receives. It runs inside a guard that unbind waits for. */
export interface FileCall<Data = unknown, Parent extends Scope = Scope> {
  /** What was given at registration. */
  readonly data: Data;
  /** The owner of the registration. If that is a device, it stays bound until the call ends. */
  readonly parent: Parent;
  /** The class device of the node that was opened. */
  readonly device: Device;
  readonly flags: OpenFlags;
  /** The file's position. The kernel advances it by the bytes that are read or written. */
  readonly position: number;
  /** The call must throw `EAGAIN` rather than wait. */
  readonly nonBlocking: boolean;
  /** Aborts at unbind, at close and when the caller gives up. A call that waits must heed it. */
  readonly signal: AbortSignal;
  /**
   * Resolves after the given time, and makes virtual time advance. It rejects when `signal` aborts.
   */
  sleep(microseconds: number, options?: SleepOptions): Promise<void>;
}

/** An integer, or a buffer that the driver may read and fill. */
export type IoctlArgument = number | Uint8Array | undefined;

/** One open file as its driver sees it. The object, or its closure, is the per-file state. */
export interface FileOperations<Data = unknown, Parent extends Scope = Scope> {
  /**
   * Gives up to `length` bytes, and none at the end of the file. Any more are kept for later reads,
   * unless the file is seekable.
   */
  read?(length: number, call: FileCall<Data, Parent>): MaybePromise<Uint8Array | string>;
  /** Gets its own copy of the bytes, and gives how many it took; anything but a number means all. */
  write?(bytes: Uint8Array, call: FileCall<Data, Parent>): unknown;
  /** Gives its result; anything but a number means 0. It throws `ENOTTY` for an unknown command. */
  ioctl?(command: number, argument: IoctlArgument, call: FileCall<Data, Parent>): unknown;
  /** The size in bytes, which makes the file seekable. Must be synchronous. */
  size?(call: FileCall<Data, Parent>): number;
  /** Makes the file seekable. It is told the new position, and may throw to refuse it. */
  seek?(position: number, call: FileCall<Data, Parent>): unknown;
  /**
   * Says what would go ahead now, and which queues are woken when that changes. Must be synchronous.
   * Without it, the file is always ready.
   */
  poll?(
    call: FileCall<Data, Parent>,
  ): Partial<Readiness> & { readonly queues?: readonly WaitQueue[] | undefined };
  /** Runs exactly once, after the last call: at close, or at unbind if the file is still open. */
  release?(call: FileCall<Data, Parent>): unknown;
}

export type OpenOperation<Data, Parent extends Scope> = (
  call: FileCall<Data, Parent>,
) => MaybePromise<FileOperations<Data, Parent>>;
