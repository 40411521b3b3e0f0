import type { MaybePromise } from "@plugbus/revocable";
import type { Scope } from "../scope/scope.js";

/** What every file operation receives. It runs inside a guard that unbind waits for. */
export interface FileCall<Data = unknown, Parent extends Scope = Scope> {
  /** What was given at registration. */
  readonly data: Data;
  /** The owner of the registration. If that is a device, it stays bound until the call ends. */
  readonly parent: Parent;
  /** The call must throw `EAGAIN` rather than wait. */
  readonly nonBlocking: boolean;
  /** Aborts at unbind, at close and when the caller gives up. A call that waits must heed it. */
  readonly signal: AbortSignal;
}

/** An integer, or a buffer that the driver may read and fill. */
export type IoctlArgument = number | Uint8Array | undefined;

/** One open file as its driver sees it. The object, or its closure, is the per-file state. */
export interface FileOperations<Data = unknown, Parent extends Scope = Scope> {
  /** Gives up to `length` bytes, and none at the end of the file. More are kept for later reads. */
  read?(length: number, call: FileCall<Data, Parent>): MaybePromise<Uint8Array | string>;
  /** Gives how many bytes it took; anything but a number means all. */
  write?(bytes: Uint8Array, call: FileCall<Data, Parent>): unknown;
  /** Gives its result; anything but a number means 0. It throws `ENOTTY` for an unknown command. */
  ioctl?(command: number, argument: IoctlArgument, call: FileCall<Data, Parent>): unknown;
  /** Runs exactly once, after the last call: at close, or at unbind if the file is still open. */
  release?(call: FileCall<Data, Parent>): unknown;
}

export type OpenOperation<Data, Parent extends Scope> = (
  call: FileCall<Data, Parent>,
) => MaybePromise<FileOperations<Data, Parent>>;
