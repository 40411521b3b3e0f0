import { isPromise, Revocable, type MaybePromise } from "@plugbus/revocable";
import { runSteps, wait, type Steps } from "../async/steps.js";
import { KernelError, throwTeardownErrors } from "../errors.js";
import type { Scope } from "../scope/scope.js";
import { callDriver, DeviceFile, type CallContext, type OpenOptions } from "./open-file.js";
import type { OpenOperation } from "./operations.js";

/** The open files of one character device, and the gate through which they are opened. */
export class FileTable {
  readonly #context: CallContext;
  readonly #gate: Revocable<OpenOperation<unknown, Scope>>;
  readonly #files = new Set<DeviceFile>();

  constructor(context: CallContext, open: OpenOperation<unknown, Scope>) {
    this.#context = context;
    this.#gate = new Revocable(open, { name: context.path });
  }

  /** The calls in flight. */
  guards(): string[] {
    return [...this.#gate.holders, ...[...this.#files].flatMap((file) => file.operations.holders)];
  }

  open(options: OpenOptions): MaybePromise<DeviceFile> {
    if (this.#gate.revoked) throw this.#gone();
    return this.#gate.with(
      (open) => runSteps(this.#open(open, options)),
      `open of ${this.#context.path}`,
    );
  }

  /** Shuts every file at once, then waits for the calls in flight and the releases. */
  *revoke(): Steps {
    const errors: unknown[] = [];
    const fail = (error: unknown): void => void errors.push(error);
    const endings: Promise<unknown>[] = [];
    for (const revocable of [this.#gate, ...Array.from(this.#files, (file) => file.operations)]) {
      try {
        const ending = revocable.revoke();
        if (isPromise(ending)) endings.push(ending.catch(fail));
      } catch (error) {
        fail(error);
      }
    }
    if (endings.length > 0) yield Promise.all(endings);
    if (errors.length === 1) throw errors[0];
    throwTeardownErrors(this.#context.path, errors);
  }

  readonly #gone = (): KernelError => {
    const { path } = this.#context;
    return new KernelError("ENODEV", `${path}: the device has gone`, { path });
  };

  *#open(open: OpenOperation<unknown, Scope>, options: OpenOptions): Steps<DeviceFile> {
    const operations = yield* callDriver(this.#context, this.#gate, this.#gone, options, open);
    const file = new DeviceFile(this.#context, operations, options, () => this.#files.delete(file));
    this.#files.add(file);
    if (!this.#gate.revoked) return file;
    // Unbind began while the driver was opening the file, which is still owed its release.
    yield* wait(file.close());
    throw this.#gone();
  }
}
