import { Revocable, type MaybePromise } from "@plugbus/revocable";
import { andThen, runSteps, wait, type Steps } from "../async/steps.js";
import { isAbortError, KernelError, toKernelError } from "../errors.js";
import { Registration } from "../registration.js";
import type { FileCall, FileOperations, IoctlArgument } from "./operations.js";

export interface OpenOptions {
  /** Calls throw `EAGAIN` rather than wait. */
  readonly nonBlocking?: boolean | undefined;
  /** Makes a call that waits give up with `EINTR`. */
  readonly signal?: AbortSignal | undefined;
}

/** An open character device. Once its driver has gone, every call but `close` gives `ENODEV`. */
export interface OpenFile extends Registration {
  readonly path: string;
  /** Up to `length` bytes, by default 4,096. None means the end of the file. */
  read(length?: number, options?: OpenOptions): MaybePromise<Uint8Array>;
  /** Gives how many bytes the device took. */
  write(data: string | Uint8Array, options?: OpenOptions): MaybePromise<number>;
  ioctl(command: number, argument?: IoctlArgument, options?: OpenOptions): MaybePromise<number>;
  /** Wakes the calls that wait, lets them end and releases the file. */
  close(): MaybePromise<void>;
}

export function toBytes(data: string | Uint8Array): Uint8Array {
  return typeof data === "string" ? new TextEncoder().encode(data) : data;
}

/** What the calls on one device node have in common. */
export type CallContext = Pick<FileCall, "data" | "parent"> & { readonly path: string };

/**
 * Makes one call into a driver. Its signal follows both the guard and the caller, and is only made
 * if the driver asks for it.
 */
export function* callDriver<T>(
  { data, parent, path }: CallContext,
  guard: Pick<Revocable<unknown>, "onRevoke">,
  whyRevoked: () => KernelError,
  options: OpenOptions,
  operation: (call: FileCall) => MaybePromise<T>,
): Steps<T> {
  const interrupted = (): KernelError => new KernelError("EINTR", `${path}: interrupted`, { path });
  if (options.signal?.aborted) throw interrupted();
  let abort: AbortController | undefined;
  let subscription: Disposable | undefined;
  const interrupt = (): void => abort?.abort(interrupted());
  try {
    return yield* wait(
      operation({
        data,
        parent,
        nonBlocking: options.nonBlocking ?? false,
        get signal() {
          if (abort) return abort.signal;
          abort = new AbortController();
          subscription = guard.onRevoke(() => abort?.abort(whyRevoked()));
          if (options.signal?.aborted) interrupt();
          options.signal?.addEventListener("abort", interrupt);
          return abort.signal;
        },
      }),
    );
  } catch (error) {
    const aborted = abort?.signal.aborted && isAbortError(error);
    throw toKernelError(aborted ? abort?.signal.reason : error);
  } finally {
    subscription?.[Symbol.dispose]();
    options.signal?.removeEventListener("abort", interrupt);
  }
}

export class DeviceFile extends Registration implements OpenFile {
  readonly path: string;
  readonly operations: Revocable<FileOperations>;
  readonly #context: CallContext;
  readonly #nonBlocking: boolean | undefined;
  #closed = false;
  /** What the driver gave beyond the lengths that were asked for, oldest first. */
  readonly #surplus: Uint8Array[] = [];

  constructor(
    context: CallContext,
    operations: FileOperations,
    options: OpenOptions,
    onReleased: () => void,
  ) {
    super();
    this.path = context.path;
    this.#context = context;
    this.#nonBlocking = options.nonBlocking;
    this.operations = new Revocable(operations, {
      name: this.path,
      destroy: () => runSteps(this.#release(operations, onReleased)),
    });
  }

  read(length = 4096, options?: OpenOptions): MaybePromise<Uint8Array> {
    if (!Number.isSafeInteger(length) || length < 0)
      throw this.#error("EINVAL", `cannot read ${length} bytes`);
    return this.#call("read", options, (file, call) => {
      if (!file.read) throw this.#error("EINVAL", "it cannot be read");
      if (length === 0) return new Uint8Array();
      if (this.#surplus.length > 0) return this.#takeSurplus(length);
      return andThen(file.read(length, call), (data) => {
        const bytes = toBytes(data);
        if (bytes.length <= length && this.#surplus.length === 0) return bytes;
        // A read that ran beside this one may have left bytes, which come first.
        if (bytes.length > 0) this.#surplus.push(Uint8Array.from(bytes));
        return this.#takeSurplus(length);
      });
    });
  }

  write(data: string | Uint8Array, options?: OpenOptions): MaybePromise<number> {
    const bytes = toBytes(data);
    return this.#call("write", options, (file, call) => {
      if (!file.write) throw this.#error("EINVAL", "it cannot be written");
      return andThen(file.write(bytes, call), (taken) =>
        typeof taken === "number" ? taken : bytes.length,
      );
    });
  }

  ioctl(command: number, argument?: IoctlArgument, options?: OpenOptions): MaybePromise<number> {
    return this.#call("ioctl", options, (file, call) => {
      if (!file.ioctl) throw this.#error("ENOTTY", "it takes no ioctl");
      return andThen(file.ioctl(command, argument, call), (result) =>
        typeof result === "number" ? result : 0,
      );
    });
  }

  close(): MaybePromise<void> {
    this.#closed = true;
    return andThen(this.operations.revoke(), () => undefined);
  }

  dispose(): MaybePromise<void> {
    return this.close();
  }

  #takeSurplus(length: number): Uint8Array {
    const bytes = this.#surplus.shift() ?? new Uint8Array();
    if (bytes.length > length) this.#surplus.unshift(bytes.subarray(length));
    return bytes.subarray(0, length);
  }

  #error(code: KernelError["code"], cause: string): KernelError {
    return new KernelError(code, `${this.path}: ${cause}`, { path: this.path });
  }

  readonly #whyRevoked = (): KernelError =>
    this.#closed
      ? this.#error("EBADF", "the file is closed")
      : this.#error("ENODEV", "the device has gone");

  #call<T>(
    name: string,
    given: OpenOptions | undefined,
    operation: (file: FileOperations, call: FileCall) => MaybePromise<T>,
  ): MaybePromise<T> {
    const { operations } = this;
    if (operations.revoked) throw this.#whyRevoked();
    const options = { nonBlocking: this.#nonBlocking, ...given };
    return operations.with(
      (file) =>
        runSteps(
          callDriver(this.#context, operations, this.#whyRevoked, options, (call) =>
            operation(file, call),
          ),
        ),
      `${name} on ${this.path}`,
    );
  }

  *#release(file: FileOperations, onReleased: () => void): Steps {
    try {
      yield* callDriver(this.#context, this.operations, this.#whyRevoked, {}, (call) =>
        file.release?.(call),
      );
    } finally {
      onReleased();
    }
  }
}
