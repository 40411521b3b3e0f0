import type { MaybePromise, RevocableHandle } from "@plugbus/revocable";
import { isAbortError, KernelError, toKernelError } from "../base/errors.js";
import { wait, type Steps } from "../base/steps.js";
import type { Device } from "../model/device.js";
import { Call } from "../scheduling/calls.js";
import type { Lifetime } from "../scope/lifetime.js";
import type { Scope } from "../scope/scope.js";
import type { Timekeeper, AdvancePolicy } from "../time/timekeeper.js";
import { sleep, waitUntil } from "../time/wait.js";
import { WAIT_CONTEXT, type WaitContext } from "../time/waiter.js";
import type { CallOptions } from "./open-file.js";
import type { FileCall, OpenFlags } from "./operations.js";

/** What the calls on one node in /dev have in common. */
export interface NodeContext {
  readonly path: string;
  readonly data: unknown;
  readonly parent: Scope;
  /** The lifetime behind `parent`. */
  readonly owner: Lifetime;
  device(): Device;
}

/** The file that a call is made on. */
export interface CallTarget {
  readonly node: NodeContext;
  readonly flags: OpenFlags;
  readonly position: number;
  /** Its revocation ends the call's waits. */
  readonly gate: Pick<RevocableHandle<unknown>, "revoked" | "onRevoke">;
  whyRevoked(): KernelError;
}

/**
 * One call into a driver's file operations. It subscribes to unbind, close and the caller's signal
 * only if the driver waits.
 */
export class DriverCall extends Call implements WaitContext {
  readonly advancePolicy: AdvancePolicy = "always";
  readonly #target: CallTarget;
  readonly #options: CallOptions;
  #reason: KernelError | undefined;
  #abort: AbortController | undefined;
  #waits: Set<() => void> | undefined;
  #blockingWaits = 0;
  #stopListening: (() => void) | undefined;

  constructor(target: CallTarget, name: string, options: CallOptions) {
    super(target.node.owner, "file", name);
    this.#target = target;
    this.#options = options;
  }

  get time(): Timekeeper {
    return this.#target.node.owner.time;
  }

  get frozen(): boolean {
    return this.#target.node.owner.suspended;
  }

  override get blocked(): boolean {
    return this.#blockingWaits > 0;
  }

  /** A driver that has taken the signal may be waiting for anything. */
  override get isOpenEnded(): boolean {
    return this.blocked || this.#abort !== undefined;
  }

  /** Runs an operation of the driver. If the driver is suspended, it first waits for the resume. */
  *invoke<T>(operation: (call: FileCall) => MaybePromise<T>): Steps<T> {
    try {
      yield* this.untilResumed();
      const interruption = this.interruption();
      if (interruption) throw interruption;
    } catch (error) {
      this.stopListening();
      throw error;
    }
    return yield* this.invokeNow(operation);
  }

  *invokeNow<T>(operation: (call: FileCall) => MaybePromise<T>): Steps<T> {
    const { calls } = this.#target.node.owner.runtime;
    try {
      // A reader may block for hours, and would keep the asynchronous context on all that time.
      return yield* wait(calls.run(this, () => operation(this.#forDriver()), false));
    } catch (error) {
      throw this.#reason && isAbortError(error) ? this.#reason : toKernelError(error);
    } finally {
      this.stopListening();
    }
  }

  *untilResumed(): Steps {
    const { owner, path } = this.#target.node;
    while (owner.suspended) {
      if (this.#options.nonBlocking) {
        throw new KernelError("EAGAIN", `${path}: the device is suspended`, { path });
      }
      yield waitUntil(this, { poll: () => true });
    }
  }

  /** For a call that only waited, and never reached the driver. */
  stopListening(): void {
    this.#stopListening?.();
  }

  interruption(): KernelError | undefined {
    const { gate, node } = this.#target;
    if (gate.revoked) return (this.#reason ??= this.#target.whyRevoked());
    if (!this.#options.signal?.aborted) return this.#reason;
    const { path } = node;
    return (this.#reason ??= new KernelError("EINTR", `${path}: interrupted`, { path }));
  }

  /** Ends the call's waits with `reason`, unless something else has ended them. */
  interrupt(reason: KernelError): void {
    this.#reason = this.interruption() ?? reason;
    this.#onInterruption();
  }

  watch(check: () => void, blocks: boolean): () => void {
    const waits = (this.#waits ??= new Set());
    const stopWatchingOwner = this.#target.node.owner.watch(check);
    this.#listen();
    waits.add(check);
    if (blocks) this.time.waitBegins([this]);
    if (blocks && ++this.#blockingWaits === 1) this.wakeWatchers();
    return () => {
      stopWatchingOwner();
      waits.delete(check);
      if (blocks && --this.#blockingWaits === 0) this.time.advanceIfNeeded();
    };
  }

  /** A plain object, so that a driver can destructure or spread it. */
  #forDriver(): FileCall {
    const target = this.#target;
    const signal = (): AbortSignal => this.#signal();
    const call: FileCall & { [WAIT_CONTEXT]: WaitContext } = {
      data: target.node.data,
      parent: target.node.parent,
      device: target.node.device(),
      flags: target.flags,
      nonBlocking: this.#options.nonBlocking ?? false,
      get position() {
        return target.position;
      },
      get signal() {
        return signal();
      },
      sleep: (microseconds, options) => sleep(this, microseconds, options),
      [WAIT_CONTEXT]: this,
    };
    return call;
  }

  #signal(): AbortSignal {
    if (!this.#abort) {
      this.#abort = new AbortController();
      this.wakeWatchers();
      if (this.interruption()) this.#abort.abort(this.#reason);
      else this.#listen();
    }
    return this.#abort.signal;
  }

  #listen(): void {
    if (this.#stopListening || this.ended) return;
    const { signal } = this.#options;
    const listener = (): void => this.#onInterruption();
    const subscription = this.#target.gate.onRevoke(listener);
    signal?.addEventListener("abort", listener);
    this.#stopListening = () => {
      subscription[Symbol.dispose]();
      signal?.removeEventListener("abort", listener);
    };
  }

  #onInterruption(): void {
    const reason = this.interruption();
    for (const check of [...(this.#waits ?? [])]) check();
    this.#abort?.abort(reason);
  }
}
