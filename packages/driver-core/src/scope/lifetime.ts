import { isPromise, type MaybePromise } from "@plugbus/revocable";
import { KernelError, messageOf } from "../base/errors.js";
import type { Logger } from "../base/log.js";
import { TrackedRegistration } from "../base/registration.js";
import { SmallSet } from "../base/small-set.js";
import type { Steps } from "../base/steps.js";
import { Call, type CallOwner } from "../scheduling/calls.js";
import type { Stall } from "../scheduling/requests.js";
import type { Timekeeper, AdvancePolicy } from "../time/timekeeper.js";
import type { WaitContext } from "../time/waiter.js";
import { Entry, type EntryOptions, type ReleaseAction } from "./entry.js";
import { Phase } from "./phase.js";
import type { ScopeRuntime } from "./runtime.js";

/** A teardown may add this many release actions, and ten more for each that the scope ever had. */
const LATE_ACTION_ALLOWANCE = 1000;
/** The serial number of an entry that no group may release. */
const UNGROUPED = -1;

/**
 * The state behind a scope: what it holds, which of its callbacks are running, and how far its
 * teardown has come. Each release action runs at most once, and `close` ends only when all have.
 */
export abstract class Lifetime implements CallOwner, WaitContext {
  readonly runtime: ScopeRuntime;
  readonly calls: SmallSet<Call> = new SmallSet();
  abstract readonly name: string;
  abstract readonly log: Logger;
  #phase: number;
  #aborted = false;
  #suspended = false;
  #newest: Entry | undefined;
  #added = 0;
  #addedInTeardown = 0;
  #abort: AbortController | undefined;
  #waits: Set<() => void> | undefined;

  constructor(runtime: ScopeRuntime, phase: Phase) {
    this.runtime = runtime;
    this.#phase = phase;
  }

  hasReached(phase: Phase): boolean {
    return this.#phase >= phase;
  }

  advanceTo(phase: Phase): void {
    this.#phase = Math.max(this.#phase, phase);
  }

  /** Its teardown has been requested or has begun. */
  get isEnding(): boolean {
    return this.#aborted || this.#phase > Phase.live;
  }

  /** New consumers may rely on what it provides. */
  get isReady(): boolean {
    return this.#phase === Phase.live && !this.#aborted;
  }

  get aborted(): boolean {
    return this.#aborted;
  }

  get signal(): AbortSignal {
    this.#abort ??= new AbortController();
    if (this.#aborted && !this.#abort.signal.aborted) this.#abort.abort(this.gone());
    return this.#abort.signal;
  }

  /** Tells its callbacks to give up. Whoever calls this must see to it that a teardown follows. */
  abort(): void {
    if (this.#aborted) return;
    this.#aborted = true;
    this.#checkWaits();
    const controller = this.#abort;
    if (controller) this.runtime.calls.runDetached(() => controller.abort(this.gone()));
  }

  gone(): KernelError {
    const verb = this.hasReached(Phase.closed) ? "has been" : "is being";
    return new KernelError("ENODEV", `${this.name} ${verb} torn down`, { owner: this.name });
  }

  /** Logs the failure of a step that must not stop the teardown or transition that it is part of. */
  report(step: string, error: unknown, errors?: unknown[]): void {
    this.log.error(`${step} failed: ${messageOf(error)}`, { cause: error });
    errors?.push(error);
  }

  stalls(): Stall[] {
    // Work items and file calls may rightly take any time, until a teardown waits for them.
    const isReported = ({ kind, isRelease }: Call): boolean =>
      kind === "transition" || isRelease || (this.#aborted && kind !== "file");
    return this.calls
      .toArray()
      .filter(isReported)
      .map(({ step, guards }) => ({ owner: this.name, step, guards: guards?.() ?? [] }));
  }

  get time(): Timekeeper {
    return this.runtime.time;
  }

  get advancePolicy(): AdvancePolicy {
    return "while busy";
  }

  // A driver's own waits go on in suspend, since its power callbacks need them.
  get frozen(): boolean {
    return false;
  }

  /** `remove` and release actions may wait again, as they may have hardware to wind down. */
  interruption(): KernelError | undefined {
    const mayWait = this.hasReached(Phase.removing)
      ? !this.hasReached(Phase.closed)
      : !this.#aborted;
    return mayWait ? undefined : this.gone();
  }

  watch(check: () => void, blocks = false): () => void {
    const waits = (this.#waits ??= new Set());
    waits.add(check);
    if (blocks) this.time.waitBegins(this.calls.toArray());
    return () => {
      waits.delete(check);
      this.time.waitEnds();
    };
  }

  /** Runs `action`. A timer that it sets counts as set by the callbacks that are in progress. */
  settingTimers<T>(action: () => T): T {
    const { time, calls } = this;
    return time.isDriven && calls.size > 0 ? time.attribute(calls.toArray(), action) : action();
  }

  /** While it is set, file calls and the driver's attributes do not reach the driver. */
  get suspended(): boolean {
    return this.#suspended;
  }

  /** Holds new file calls back, and waits for those in progress that will end by themselves. */
  *suspendFiles(requester: Call | undefined): Steps {
    this.#suspended = true;
    const usesFile = ({ kind }: Call): boolean => kind === "file" || kind === "store";
    yield* this.#drain(
      (call) => usesFile(call) && call !== requester && !call.onStack && !call.isOpenEnded,
    );
  }

  resumeFiles(): void {
    this.#suspended = false;
    this.#checkWaits();
  }

  /** The serial number that the next entry will get. Groups are ranges of these. */
  get nextSerial(): number {
    return this.#added;
  }

  /** Whether new entries join the groups that are open. */
  protected get isGrouping(): boolean {
    return true;
  }

  add(label: string, action: ReleaseAction, options?: EntryOptions): Entry {
    if (typeof action !== "function" && !(action instanceof TrackedRegistration)) {
      const message = `${this.name} needs a function to release ${label}`;
      throw new KernelError("EINVAL", message, { owner: this.name, label });
    }
    if (this.#phase >= Phase.stopping) this.#countLateAction(label);
    const serial = this.#added++;
    const entry = new Entry(this, this.isGrouping ? serial : UNGROUPED, label, action, options);
    entry.older = this.#newest;
    if (this.#newest) this.#newest.newer = entry;
    return (this.#newest = entry);
  }

  unlink(entry: Entry): void {
    if (entry.older) entry.older.newer = entry.newer;
    if (entry.newer) entry.newer.older = entry.older;
    else this.#newest = entry.older;
    entry.action = entry.older = entry.newer = undefined;
    entry.markEnded();
  }

  /** Newest first, including those whose release is in progress. */
  entries(): Entry[] {
    const entries = [];
    for (let entry = this.#newest; entry; entry = entry.older) entries.push(entry);
    return entries;
  }

  /** The entries with serial numbers from `start` up to but not including `end`, newest first. */
  group(start: number, end: number): Entry[] {
    const members = [];
    for (let entry = this.#newest; entry; entry = entry.older) {
      if (entry.serial === UNGROUPED) continue;
      if (entry.serial < start) break;
      if (entry.serial < end) members.push(entry);
    }
    return members;
  }

  releaseEarly(entries: readonly Entry[]): MaybePromise<void> {
    const errors: unknown[] = [];
    const steps = this.#releaseInOrder(entries, errors);
    return this.runtime.requests.teardown("early release", this.name, steps, errors);
  }

  /**
   * The first half of a teardown: shuts out all users while everything is still held. It returns
   * the steps that wait for the last of them, if any is left.
   */
  stop(errors: unknown[]): Steps | undefined {
    this.advanceTo(Phase.stopping);
    this.abort();
    let early: Entry[] | undefined;
    for (let entry = this.#newest; entry; entry = entry.older) {
      if (entry.options && early) early.push(entry);
      else if (entry.options) early = [entry];
    }
    // All of these start before any is waited for, so that no entry point stays open while another
    // drains.
    for (const entry of early ?? []) {
      if (entry.isHeld) entry.options?.onStop?.();
      if (entry.options?.first) this.#release(entry, errors);
    }
    return this.calls.size > 0 ? this.#drain(mustEndBeforeRemove) : undefined;
  }

  /**
   * The second half: releases everything, newest first, including what is added meanwhile. If an
   * action has to be waited for, it returns the steps that do the rest.
   */
  close(errors: unknown[]): Steps | undefined {
    this.advanceTo(Phase.releasing);
    while (this.#newest) {
      if (this.calls.find(isRelease)) return this.#closeAfter(this.#drain(isRelease), errors);
      this.#release(this.#newest, errors);
    }
    this.advanceTo(Phase.closed);
    this.#checkWaits();
    return undefined;
  }

  /** Both halves, for a scope that has no `remove` to run between them. */
  end(errors: unknown[]): Steps | undefined {
    const stopping = this.stop(errors);
    return stopping ? this.#closeAfter(stopping, errors) : this.close(errors);
  }

  *#closeAfter(steps: Steps, errors: unknown[]): Steps {
    yield* steps;
    while (this.close(errors)) yield* this.#drain(isRelease);
  }

  *#drain(test: (call: Call) => boolean): Steps {
    for (let call = this.calls.find(test); call; call = this.calls.find(test)) yield call.changed();
  }

  *#releaseInOrder(entries: readonly Entry[], errors: unknown[]): Steps {
    for (const entry of entries) {
      this.#release(entry, errors);
      // Another caller may have started this release. Older entries must still not be released
      // until it has ended.
      const { action } = entry;
      if (action instanceof Call && action !== this.runtime.calls.current) yield action.changed();
    }
  }

  #release(entry: Entry, errors: unknown[]): void {
    const { action, label, options } = entry;
    if (!action || action instanceof Call) return;
    const call = new Call(this, options?.first ? "shut" : "release", label, options?.guards);
    entry.action = call;
    const isUsersCode = typeof action === "function";
    // The entry is unlinked, and any error is recorded, before the call's waiters continue.
    const release = (): Promise<void> | undefined => {
      try {
        const result = isUsersCode ? action() : action.dispose();
        if (isPromise(result)) return this.#finishRelease(entry, call, result, errors);
      } catch (error) {
        this.report(call.step, error, errors);
      }
      this.unlink(entry);
      return undefined;
    };
    void this.runtime.calls.run(call, release, isUsersCode);
  }

  async #finishRelease(
    entry: Entry,
    call: Call,
    result: Promise<unknown>,
    errors: unknown[],
  ): Promise<void> {
    try {
      await result;
    } catch (error) {
      this.report(call.step, error, errors);
    }
    this.unlink(entry);
  }

  /** A release action that adds itself again would otherwise keep the teardown going for ever. */
  #countLateAction(label: string): void {
    if (this.hasReached(Phase.closed) && this.calls.size === 0)
      this.#added = this.#addedInTeardown = 0;
    const addedBefore = this.#added - this.#addedInTeardown;
    if (this.#addedInTeardown < LATE_ACTION_ALLOWANCE + 10 * addedBefore) {
      this.#addedInTeardown++;
      return;
    }
    const message = `the teardown of ${this.name} keeps adding release actions, the last for ${label}`;
    throw new KernelError("ELOOP", message, { owner: this.name, label });
  }

  #checkWaits(): void {
    if (this.#waits) for (const check of [...this.#waits]) check();
  }
}

function isRelease(call: Call): boolean {
  return call.isRelease;
}

/** File calls are waited for by the `shut` action of their device node. */
function mustEndBeforeRemove({ kind }: Call): boolean {
  return kind === "shut" || kind === "work" || kind === "store";
}
