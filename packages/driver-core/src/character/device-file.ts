import { isPromise, Revocable, type MaybePromise } from "@plugbus/revocable";
import { copyBytes, isBytes } from "../base/bytes.js";
import { callReporting, synchronous, wrongResult } from "../base/callbacks.js";
import { errorCode, KernelError, type ErrorCode } from "../base/errors.js";
import { TrackedRegistration } from "../base/registration.js";
import { andFinally, andThen, runSteps, wait, type Steps } from "../base/steps.js";
import { Mutex } from "../time/mutex.js";
import { WaitList, waitListOf } from "../time/wait-queue.js";
import { WAIT_CONTEXT, type Waiter } from "../time/waiter.js";
import { DriverCall, type CallTarget, type NodeContext } from "./driver-call.js";
import {
  promisesOf,
  type CallOptions,
  type OpenFile,
  type OpenFilePromises,
  type PollOptions,
  type ReadResult,
  type SeekOrigin,
} from "./open-file.js";
import type {
  FileCall,
  FileOperations,
  IoctlArgument,
  OpenFlags,
  Readiness,
} from "./operations.js";
import { ReadBuffer } from "./read-buffer.js";

export class DeviceFile extends TrackedRegistration implements OpenFile, CallTarget {
  readonly node: NodeContext;
  readonly flags: OpenFlags;
  /** Every call runs under one of its guards, and its destructor releases the file. */
  readonly gate: Revocable<FileOperations>;
  readonly #nonBlocking: boolean | undefined;
  /** A seekable file has one, so that overlapping calls each get a position of their own. */
  readonly #positionLock: Mutex | undefined;
  readonly #buffer = new ReadBuffer();
  #position = 0;
  #isClosed = false;

  /** `opening` is the target of the open call. Its gate is revoked when the node goes. */
  constructor(
    opening: CallTarget,
    operations: FileOperations,
    nonBlocking: boolean | undefined,
    onReleased: () => void,
  ) {
    super();
    this.node = opening.node;
    this.flags = opening.flags;
    this.#nonBlocking = nonBlocking;
    this.#positionLock = (operations.size ?? operations.seek) ? new Mutex() : undefined;
    const released = (): void => {
      onReleased();
      this.markEnded();
    };
    this.gate = new Revocable(operations, {
      name: this.path,
      destroy: () => andFinally(() => runSteps(this.#release(operations, opening)), released),
    });
  }

  get path(): string {
    return this.node.path;
  }

  get position(): number {
    return this.#position;
  }

  get promises(): OpenFilePromises {
    return promisesOf(this);
  }

  read(length = 4096, options?: CallOptions): ReadResult {
    if (!Number.isSafeInteger(length) || length < 0) {
      throw this.#error("EINVAL", `cannot read ${length} bytes`);
    }
    const result = this.#callAtPosition("read", options, (file, newCall) =>
      this.#read(file, length, newCall),
    );
    if (isPromise(result)) return result;
    return Object.defineProperty(result, "catch", { value: resolveToSelf }) as ReadResult;
  }

  write(data: string | Uint8Array, options?: CallOptions): MaybePromise<number> {
    const bytes = copyBytes(data);
    const { length } = bytes;
    return this.#callAtPosition("write", options, (file, newCall) => {
      if (!this.flags.write) throw this.#error("EBADF", "it is not open for writing");
      if (!file.write) throw this.#error("EINVAL", "it cannot be written");
      return newCall().invoke((call) => {
        if (this.flags.append && file.size) this.#position = sizeOf(file, call);
        return andThen(file.write?.(bytes, call), (result) => {
          const taken = bytesTaken(result, length);
          this.#position += taken;
          return taken;
        });
      });
    });
  }

  ioctl(command: number, argument?: IoctlArgument, options?: CallOptions): MaybePromise<number> {
    const copy = isBytes(argument) ? copyBytes(argument) : undefined;
    return this.#call("ioctl", options, (file, newCall) => {
      if (!file.ioctl) throw this.#error("ENOTTY", "it takes no ioctl");
      const copyBack = (): void => copy && (argument as Uint8Array).set(copy);
      return newCall().invoke((call) =>
        andThen(
          andFinally(() => file.ioctl?.(command, copy ?? argument, call), copyBack),
          (result) => (typeof result === "number" ? result : 0),
        ),
      );
    });
  }

  seek(offset: number, origin: SeekOrigin = "set", options?: CallOptions): MaybePromise<number> {
    return this.#callAtPosition("seek", options, (file, newCall) => {
      if (!this.#positionLock) throw this.#error("ESPIPE", "it is not seekable");
      return newCall().invoke((call) => {
        const position = this.#positionOf(origin, file, call) + offset;
        if (!Number.isSafeInteger(position) || position < 0) {
          throw this.#error("EINVAL", `cannot seek to ${position}`);
        }
        return andThen(file.seek?.(position, call), () => (this.#position = position));
      });
    });
  }

  poll({ until, timeout, signal }: PollOptions = {}): MaybePromise<Readiness> {
    if (until !== undefined && !["readable", "writable", "either"].includes(until)) {
      throw this.#error("EINVAL", "a poll waits until readable, writable or either");
    }
    const options = until ? { signal, nonBlocking: false } : { signal };
    return this.#call("poll", options, (file, newCall) => {
      const driverCall = newCall();
      return driverCall.invoke((call) => this.#poll(file, driverCall, call, { until, timeout }));
    });
  }

  close(): MaybePromise<void> {
    const { owner } = this.node;
    this.#isClosed = true;
    if (!owner.suspended) return andThen(this.gate.revoke(), () => undefined);
    // The release must wait for the resume. `close` does not wait with it, because its caller may
    // be the one who will resume the kernel.
    callReporting(
      () => this.gate.revoke(),
      (error) => owner.report(`release of ${this.path}`, error),
    );
  }

  dispose(): MaybePromise<void> {
    return this.close();
  }

  whyRevoked(): KernelError {
    return this.#isClosed
      ? this.#error("EBADF", "the file is closed")
      : this.#error("ENODEV", "the device has gone");
  }

  *#read(file: FileOperations, length: number, newCall: () => DriverCall): Steps<Uint8Array> {
    if (!this.flags.read) throw this.#error("EBADF", "it is not open for reading");
    if (!file.read) throw this.#error("EINVAL", "it cannot be read");
    if (length === 0) return new Uint8Array();
    const bytes = yield* this.#buffer.read(length, newCall, (call) =>
      andThen(file.read?.(length, call), (data) => {
        if (typeof data !== "string" && !isBytes(data)) {
          throw wrongResult("read", "bytes or a string", data);
        }
        // A seekable file gives the rest again at the next position, so none of it is kept.
        return this.#positionLock ? copyBytes(data).subarray(0, length) : copyBytes(data);
      }),
    );
    this.#position += bytes.length;
    return bytes;
  }

  #positionOf(origin: string, file: FileOperations, call: FileCall): number {
    if (origin === "set") return 0;
    if (origin === "current") return this.#position;
    if (origin === "end" && file.size) return sizeOf(file, call);
    throw this.#error("EINVAL", origin === "end" ? "it has no end" : `cannot seek from ${origin}`);
  }

  #poll(
    file: FileOperations,
    context: DriverCall,
    call: FileCall,
    { until, timeout }: PollOptions,
  ): MaybePromise<Readiness> {
    const changes = new WaitList();
    const wake = (): void => changes.wake();
    const watched = new Set<WaitList>();
    let readiness: Readiness = { readable: false, writable: false };
    const look = (): Readiness | undefined => {
      const { readable, writable, queues = [] } = pollDriver(file, call);
      for (const list of [this.#buffer.changes, ...queues.map(waitListOf)]) {
        watched.add(list);
        list.checks.add(wake);
      }
      readiness = {
        readable: this.flags.read && (Boolean(readable) || !this.#buffer.isEmpty),
        writable: this.flags.write && Boolean(writable),
      };
      if (until === "either")
        return readiness.readable || readiness.writable ? readiness : undefined;
      return !until || readiness[until] ? readiness : undefined;
    };
    const onTimeout = (error: unknown): Readiness => {
      if (errorCode(error) === "ETIMEDOUT") return readiness;
      throw error;
    };
    return andFinally(
      () => changes.poll(look) ?? changes.wait(context, look, { timeout }).catch(onTimeout),
      () => watched.forEach((list) => list.checks.delete(wake)),
    );
  }

  #error(code: ErrorCode, cause: string): KernelError {
    return new KernelError(code, `${this.path}: ${cause}`, { path: this.path });
  }

  #call<T>(name: string, given: CallOptions | undefined, body: CallBody<T>): MaybePromise<T> {
    if (this.gate.revoked) throw this.whyRevoked();
    const options = { nonBlocking: given?.nonBlocking ?? this.#nonBlocking, signal: given?.signal };
    const newCall = (): DriverCall => new DriverCall(this, name, options);
    return this.gate.with((file) => runSteps(body(file, newCall)), `${name} on ${this.path}`);
  }

  #callAtPosition<T>(
    name: string,
    given: CallOptions | undefined,
    body: CallBody<T>,
  ): MaybePromise<T> {
    const mutex = this.#positionLock;
    if (!mutex) return this.#call(name, given, body);
    return this.#call(name, given, function* (file, newCall) {
      const queueing = newCall();
      const waiter = { [WAIT_CONTEXT]: queueing } as unknown as Waiter;
      const lock = yield* wait(
        andFinally(
          () => mutex.lock(waiter),
          () => queueing.stopListening(),
        ),
      );
      try {
        return yield* body(file, newCall);
      } finally {
        void lock.dispose();
      }
    });
  }

  *#release(file: FileOperations, opening: CallTarget): Steps {
    if (!file.release) return;
    if (this.node.owner.suspended) {
      const waiting = new DriverCall(opening, "release", {});
      try {
        yield* waiting.untilResumed();
      } catch {
        // The node is going, so the release cannot wait for the resume.
      }
      waiting.stopListening();
    }
    yield* new DriverCall(this, "release", {}).invokeNow((call) => file.release?.(call));
  }
}

type CallBody<T> = (file: FileOperations, newCall: () => DriverCall) => Steps<T>;

function resolveToSelf(this: Uint8Array): Promise<Uint8Array> {
  return Promise.resolve(this);
}

function sizeOf(file: FileOperations, call: FileCall): number {
  const size = synchronous(file.size?.(call), "size");
  if (size !== undefined && Number.isSafeInteger(size) && size >= 0) return size;
  throw wrongResult("size", "a number of bytes", size);
}

/**
 * A count above the length means that all bytes were taken, since a `write` that ends in
 * `array.push(...)` returns such a count by accident.
 */
function bytesTaken(result: unknown, length: number): number {
  if (typeof result !== "number") return length;
  if (Number.isInteger(result) && result >= 0) return Math.min(result, length);
  throw wrongResult("write", "how many bytes it took, or throw a KernelError", result);
}

function pollDriver(file: FileOperations, call: FileCall): ReturnType<FileOperations["poll"] & {}> {
  if (!file.poll) return { readable: file.read !== undefined, writable: file.write !== undefined };
  const result: unknown = synchronous(file.poll(call), "poll");
  if (typeof result === "object" && result !== null) return result;
  throw wrongResult("poll", "{ readable, writable, queues }", result);
}
