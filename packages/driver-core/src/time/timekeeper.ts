import { isPromise, type MaybePromise } from "@plugbus/revocable";
import { startRealTimer, type KernelClock, type PendingTimer } from "./clock.js";

/** A callback or file call that has returned a promise and has not finished. */
export interface Activity {
  /** It waits without a time limit, so what it waits for is taken to be the outside world. */
  readonly blocked: boolean;
}

/**
 * When a deadline makes virtual time advance. With `while busy`, it does so only while some
 * activity is in progress and not blocked. With `never`, the deadline expires only if time passes
 * for another reason.
 */
export type AdvancePolicy = "always" | "while busy" | "never";

interface Deadline {
  readonly due: number;
  readonly advancePolicy: AdvancePolicy;
  readonly expire: () => void;
  readonly fail: (error: unknown) => void;
}

/** The timers that an activity set, and those that these set in turn. */
interface TimerChain {
  timers: PendingTimer[];
  links: number;
}

/** A chip that sets its timer again for ever must not make time run for ever. */
const MAX_CHAIN_LINKS = 10_000;
/** The step for a clock that has no `idle`, and so cannot stop at the next interrupt. */
const TICK_MICROSECONDS = 1000;
const DEFERRABLE = { deferrable: true };

/**
 * Sets timers on the kernel's clock, and moves that clock on while something waits for it.
 *
 * Time moves in steps, each to the next timer of the clock. Between two steps all pending promise
 * callbacks run, so the same program always sees the same times.
 */
export class Timekeeper {
  readonly #clock: KernelClock | undefined;
  readonly #isDriven: boolean;
  readonly #onError: (error: unknown) => void;
  readonly #deadlines = new Set<Deadline>();
  readonly #activities = new Set<Activity>();
  readonly #chains = new Map<Activity, TimerChain>();
  readonly #runDetached: (action: () => void) => void;
  /** The timers that were pending at the last look. Any other is new, and belongs to no one yet. */
  #seen: readonly PendingTimer[] = [];
  #isAdvancing = false;

  /** `runDetached` runs code outside the context of the callback that is in progress. */
  constructor(
    clock: KernelClock | undefined,
    onError: (error: unknown) => void,
    runDetached: (action: () => void) => void,
  ) {
    this.#runDetached = runDetached;
    this.#clock = clock;
    this.#isDriven = clock?.schedule !== undefined && ("idle" in clock || "delay" in clock);
    this.#onError = onError;
  }

  /**
   * Sets a timer that advances time only while the activity that set it is in progress. Returns its
   * cancel function.
   */
  startTimer(microseconds: number, callback: () => void, deferrable: boolean): () => void {
    if (!this.#clock?.schedule) return startRealTimer(microseconds, callback);
    const timer = this.#clock.schedule(microseconds, callback, deferrable ? DEFERRABLE : undefined);
    return () => timer[Symbol.dispose]();
  }

  /** Sets the end of a wait. `fail` is called if the clock breaks. Returns the cancel function. */
  startDeadline(
    microseconds: number,
    advancePolicy: AdvancePolicy,
    onExpiry: () => void,
    fail: (error: unknown) => void,
  ): () => void {
    if (!this.#clock || !this.#isDriven || advancePolicy === "never") {
      return this.startTimer(microseconds, onExpiry, true);
    }
    const cancel = (): void => {
      this.#deadlines.delete(deadline);
      cancelTimer();
    };
    const expire = (): void => {
      cancel();
      onExpiry();
    };
    const deadline = { due: this.#clock.now() + microseconds, advancePolicy, expire, fail };
    const cancelTimer = this.startTimer(microseconds, expire, true);
    this.#deadlines.add(deadline);
    this.advanceIfNeeded();
    return cancel;
  }

  /** Whether the clock stands still unless it is told to move. */
  get isDriven(): boolean {
    return this.#isDriven;
  }

  /** Runs a callback. If it returns a promise, it counts as an activity until that settles. */
  track<T>(activity: Activity, callback: () => MaybePromise<T>): MaybePromise<T> {
    if (!this.#isDriven) return callback();
    const before = this.#pendingTimers();
    const result = callback();
    if (!isPromise(result)) {
      this.#lookAtTimers();
      return result;
    }
    this.#activities.add(activity);
    this.#assignNewTimers([activity], before);
    this.advanceIfNeeded();
    const forget = (): void => {
      this.#activities.delete(activity);
      this.#chains.delete(activity);
      this.#lookAtTimers();
    };
    const promise = Promise.resolve(result);
    promise.then(forget, forget);
    return promise;
  }

  /**
   * Runs `action`, and attributes the timers that it sets to all of `candidates`. This is for code
   * past its first `await`, whose own activity is not known.
   */
  attribute<T>(candidates: readonly Activity[], action: () => T): T {
    const before = this.#pendingTimers();
    const result = action();
    this.#assignNewTimers(candidates.filter(isNotBlocked), before);
    this.advanceIfNeeded();
    return result;
  }

  /**
   * To be called when one of `candidates` begins a wait without a time limit. Past its first `await`
   * it may just have started a chip, so the timers that are new count as its own.
   */
  waitBegins(candidates: readonly Activity[]): void {
    const started = candidates.filter((activity) => this.#activities.has(activity));
    if (started.length === 0) return;
    this.#assignNewTimers(started.filter(isNotBlocked), this.#seen);
    this.advanceIfNeeded();
  }

  /**
   * To be called before a wait settles. The timers that are set until the waiter goes on are not
   * its own.
   */
  waitEnds(): void {
    if (this.#activities.size > 0) queueMicrotask(() => this.#lookAtTimers());
  }

  /** To be called when something may have begun to wait for time. */
  advanceIfNeeded(): void {
    if (this.#isAdvancing || !this.#clock || this.#nextDue() === Infinity) return;
    this.#isAdvancing = true;
    const clock = this.#clock;
    // The timers and interrupt handlers that will run are no part of the callback that sleeps.
    this.#runDetached(() => void this.#advance(clock));
  }

  async #advance(clock: KernelClock): Promise<void> {
    // A message arrives after all promise callbacks, without the millisecond that a timer takes.
    const { port1, port2 } = new MessageChannel();
    let wake: (() => void) | undefined;
    port1.addEventListener("message", () => wake?.());
    port1.start();
    const nextTask = (): Promise<void> =>
      new Promise((resolve) => {
        wake = resolve;
        port2.postMessage(undefined);
      });
    try {
      await nextTask();
      for (let due = this.#nextDue(); due < Infinity; due = this.#nextDue()) {
        const before = this.#pendingTimers();
        const sleepers = [...this.#activities].filter(isNotBlocked);
        const endsSleep = [...this.#deadlines].some((deadline) => deadline.due === due);
        await this.#step(clock, due);
        const hasWoken = endsSleep && clock.now() >= due;
        await nextTask();
        this.#extendChains(before, clock.now());
        // The activity that woke may have given a chip a command, so the new timers count as
        // theirs.
        if (hasWoken) this.#assignNewTimers(sleepers, before);
      }
    } catch (error) {
      this.#onError(error);
      this.#chains.clear();
      for (const { fail } of [...this.#deadlines]) fail(error);
    } finally {
      this.#isAdvancing = false;
      port1.close();
    }
  }

  async #step(clock: KernelClock, due: number): Promise<void> {
    const limit = Math.max(0, due - clock.now());
    if (clock.idle) await clock.idle(limit);
    else clock.delay?.(Math.min(limit, TICK_MICROSECONDS));
    // A clock that has been reset or restored may have lost a deadline's timer.
    for (const deadline of this.#deadlines) if (deadline.due <= clock.now()) deadline.expire();
  }

  /** The earliest time that something is waiting for, or `Infinity`. */
  #nextDue(): number {
    let next = Infinity;
    let isBusy: boolean | undefined;
    for (const { due, advancePolicy } of this.#deadlines) {
      if (advancePolicy === "always" || (isBusy ??= [...this.#activities].some(isNotBlocked))) {
        next = Math.min(next, due);
      }
    }
    for (const { timers } of this.#chains.values()) {
      const pending = this.#pendingTimers();
      for (const timer of timers) if (pending.includes(timer)) next = Math.min(next, timer.due);
    }
    return next;
  }

  #assignNewTimers(activities: readonly Activity[], before: readonly PendingTimer[]): void {
    this.#lookAtTimers();
    const timers = this.#seen.filter((timer) => !before.includes(timer));
    for (const activity of timers.length > 0 ? activities : []) {
      if (!this.#activities.has(activity)) continue;
      const chain = this.#chains.get(activity) ?? { timers: [], links: 0 };
      this.#chains.set(activity, { ...chain, timers: [...chain.timers, ...timers] });
    }
  }

  /** If one of an activity's timers ran in the last step, the timers set in that step become its own. */
  #extendChains(before: readonly PendingTimer[], now: number): void {
    for (const [activity, chain] of this.#chains) {
      const pending = this.#pendingTimers();
      const hasRun = (timer: PendingTimer): boolean =>
        timer.due <= now && before.includes(timer) && !pending.includes(timer);
      const inherits = chain.timers.some(hasRun) && ++chain.links < MAX_CHAIN_LINKS;
      chain.timers = pending.filter(
        (timer) => chain.timers.includes(timer) || (inherits && !before.includes(timer)),
      );
      if (chain.timers.length === 0) this.#chains.delete(activity);
    }
  }

  #lookAtTimers(): void {
    this.#seen = this.#activities.size > 0 ? this.#pendingTimers() : [];
  }

  #pendingTimers(): readonly PendingTimer[] {
    return this.#clock?.pendingTimers?.() ?? [];
  }
}

function isNotBlocked({ blocked }: Activity): boolean {
  return !blocked;
}
