import { isPromise, type MaybePromise } from "@plugbus/revocable";
import type { SmallSet } from "../base/small-set.js";
import { whenSettled } from "../base/steps.js";
import type { Activity, Timekeeper } from "../time/timekeeper.js";
import { RuntimeContext, type AsyncContext } from "./async-context.js";
import { blockedBy, type WaitNode } from "./wait-graph.js";

/** The scope on whose behalf the kernel calls a user's code. */
export interface CallOwner {
  readonly name: string;
  /** Its calls in progress. */
  readonly calls: SmallSet<Call>;
}

/**
 * - `transition`: `probe`, `remove`, `init` and the like, which run under their owner's lock.
 * - `release`: a release action, early or at teardown.
 * - `shut`: a release action that shuts out users, and so must end before `remove`.
 * - `work`, `store`, `file`: a work item, a write to an attribute, and a file operation.
 */
export type CallKind = "transition" | "release" | "shut" | "work" | "store" | "file";

/** One run of a user's callback, from its start until its promise settles. */
export class Call implements Activity, WaitNode {
  readonly owner: CallOwner;
  readonly kind: CallKind;
  /** The name of the callback, or the label of what a release action releases. */
  readonly label: string;
  /** Names the live guards that it waits for. */
  readonly guards: (() => readonly string[]) | undefined;
  #phase: "on stack" | "pending" | "ended" = "on stack";
  /** The unfinished requests that it has made of the kernel. It is assumed to wait for them. */
  #requests: Set<WaitNode> | undefined;
  #watchers: (() => void)[] | undefined;

  constructor(owner: CallOwner, kind: CallKind, label: string, guards?: () => readonly string[]) {
    this.owner = owner;
    this.kind = kind;
    this.label = label;
    this.guards = guards;
  }

  get isRelease(): boolean {
    return this.kind === "release" || this.kind === "shut";
  }

  /** For reports, such as `probe` or `release of /dev/ttyS0`. */
  get step(): string {
    return this.isRelease ? `release of ${this.label}` : this.label;
  }

  get onStack(): boolean {
    return this.#phase === "on stack";
  }

  get ended(): boolean {
    return this.#phase === "ended";
  }

  // Only file calls track whether they are blocked, and they override this.
  get blocked(): boolean {
    return false;
  }

  /** It may be waiting for outside input with no time limit, so a suspend cannot wait for it. */
  get isOpenEnded(): boolean {
    return this.blocked;
  }

  blockers(): Iterable<WaitNode> {
    return this.#requests ?? [];
  }

  addRequest(task: WaitNode, result: Promise<unknown>): void {
    const requests = (this.#requests ??= new Set());
    const remove = (): boolean => requests.delete(task);
    requests.add(task);
    result.then(remove, remove);
  }

  /** Resolves when the call ends or becomes open-ended. */
  changed(): Promise<void> {
    return blockedBy(new Promise((resolve) => (this.#watchers ??= []).push(resolve)), this);
  }

  pause(): void {
    if (this.onStack) this.#phase = "pending";
  }

  end(): void {
    this.#phase = "ended";
    this.owner.calls.delete(this);
    this.wakeWatchers();
  }

  protected wakeWatchers(): void {
    if (this.#watchers) for (const wake of this.#watchers.splice(0)) wake();
  }
}

/**
 * Runs users' callbacks, and tells which of them the running code belongs to. Once a callback has
 * passed its first `await`, telling this needs an asynchronous context, which browsers lack.
 */
export class CallTracker {
  /**
   * The user passed `asyncContext`, and so accepts that any code that a callback starts, such as a
   * timer, counts as part of that callback.
   */
  readonly hasGivenContext: boolean;
  readonly #context: AsyncContext | undefined;
  readonly #time: Timekeeper;
  /** The innermost call on the stack. It is null inside a listener, which belongs to no call. */
  #innermost: Call | null | undefined;

  constructor(time: Timekeeper, context: AsyncContext | undefined) {
    this.hasGivenContext = context !== undefined;
    this.#context = context ?? RuntimeContext.find();
    this.#time = time;
  }

  /** The call in progress that the running code belongs to, as far as that is known. */
  get current(): Call | undefined {
    const call = this.#innermost === undefined ? this.#context?.getStore() : this.#innermost;
    return call instanceof Call && !call.ended ? call : undefined;
  }

  /** Whether the running code is known to be a callback of `owner`, or to be called by one. */
  isInside(owner: CallOwner): boolean {
    return this.current?.owner === owner || owner.calls.find(isOnStack) !== undefined;
  }

  /**
   * The call of `owner` that the running code belongs to. Without an asynchronous context, it
   * guesses a transition or release that is in progress.
   */
  likelyCallOf(owner: CallOwner): Call | undefined {
    const { current } = this;
    if (current?.owner === owner) return current;
    if (this.#context || this.#innermost !== undefined) return undefined;
    return owner.calls.find((call) => call.kind === "transition" || call.isRelease);
  }

  /** Without `inContext`, code is known to belong to the call only until its first `await`. */
  run<T>(call: Call, callback: () => MaybePromise<T>, inContext = true): MaybePromise<T> {
    const context = inContext ? this.#context : undefined;
    const outer = this.#innermost;
    let result: MaybePromise<T> | undefined;
    this.#innermost = call;
    call.owner.calls.add(call);
    try {
      const time = this.#time;
      const tracked = time.isDriven ? () => time.track(call, callback) : callback;
      result = context ? context.run(call, tracked) : tracked();
    } finally {
      this.#innermost = outer;
      if (isPromise(result)) call.pause();
      else call.end();
    }
    if (!isPromise(result)) return result;
    const pending = whenSettled(result, () => call.end());
    if (context instanceof RuntimeContext) context.keepOnUntil(pending);
    return blockedBy(pending, call);
  }

  /**
   * Runs a listener outside the context of the callback that caused its event, since that callback
   * does not wait for the listener.
   */
  runDetached<T>(listener: () => T): T {
    const outer = this.#innermost;
    const context = this.#context;
    this.#innermost = null;
    try {
      return context?.getStore() instanceof Call ? context.run(undefined, listener) : listener();
    } finally {
      this.#innermost = outer;
    }
  }
}

function isOnStack({ onStack }: Call): boolean {
  return onStack;
}
