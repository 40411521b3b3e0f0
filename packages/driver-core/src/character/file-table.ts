import { isPromise, Revocable, type MaybePromise } from "@plugbus/revocable";
import { wrongResult } from "../base/callbacks.js";
import { KernelError, throwTeardownErrors } from "../base/errors.js";
import { runSteps, wait, type Steps } from "../base/steps.js";
import type { Scope } from "../scope/scope.js";
import { DeviceFile } from "./device-file.js";
import { DriverCall, type CallTarget, type NodeContext } from "./driver-call.js";
import type { OpenOptions } from "./open-file.js";
import type { OpenFlags, OpenOperation } from "./operations.js";

/** The open files of one character device, and the gate through which they are opened. */
export class FileTable {
  readonly #node: NodeContext;
  readonly #gate: Revocable<OpenOperation<unknown, Scope>>;
  readonly #files = new Set<DeviceFile>();

  constructor(node: NodeContext, open: OpenOperation<unknown, Scope>) {
    if (typeof open !== "function") {
      throw new KernelError("EINVAL", `${node.path} needs an open function`, { path: node.path });
    }
    this.#node = node;
    this.#gate = new Revocable(open, { name: node.path });
  }

  /** The calls in progress. */
  guards(): string[] {
    return [...this.#gate.holders, ...[...this.#files].flatMap((file) => file.gate.holders)];
  }

  open(options: OpenOptions): MaybePromise<DeviceFile> {
    if (this.#gate.revoked) throw this.#gone();
    return this.#gate.with(
      (open) => runSteps(this.#open(open, options)),
      `open of ${this.#node.path}`,
    );
  }

  /** Shuts every file at once, then waits for the calls in progress and for the releases. */
  *revoke(): Steps {
    const errors: unknown[] = [];
    const fail = (error: unknown): void => void errors.push(error);
    const endings: Promise<unknown>[] = [];
    for (const gate of [this.#gate, ...Array.from(this.#files, (file) => file.gate)]) {
      try {
        const ending = gate.revoke();
        if (isPromise(ending)) endings.push(ending.catch(fail));
      } catch (error) {
        fail(error);
      }
    }
    if (endings.length > 0) yield Promise.all(endings);
    if (errors.length === 1) throw errors[0];
    throwTeardownErrors(this.#node.path, errors);
  }

  readonly #gone = (): KernelError => {
    const { path } = this.#node;
    return new KernelError("ENODEV", `${path}: the device has gone`, { path });
  };

  *#open(open: OpenOperation<unknown, Scope>, options: OpenOptions): Steps<DeviceFile> {
    const opening: CallTarget = {
      node: this.#node,
      flags: flagsOf(options),
      position: 0,
      gate: this.#gate,
      whyRevoked: this.#gone,
    };
    const operations: unknown = yield* new DriverCall(opening, "open", options).invoke(open);
    if (typeof operations !== "object" || operations === null) {
      throw wrongResult("open", "the file's operations", operations);
    }
    const forget = (): boolean => this.#files.delete(file);
    const file: DeviceFile = new DeviceFile(opening, operations, options.nonBlocking, forget);
    this.#files.add(file);
    if (!this.#gate.revoked) return file;
    // Unbind began while the driver was opening the file. The file's `release` must still run.
    yield* wait(file.gate.revoke());
    throw this.#gone();
  }
}

function flagsOf({
  access = "read-write",
  append = false,
  exclusive = false,
}: OpenOptions): OpenFlags {
  if (!["read", "write", "read-write"].includes(access)) {
    throw new KernelError("EINVAL", `access is read, write or read-write, not ${access}`);
  }
  return { read: access !== "write", write: access !== "read", append, exclusive };
}
