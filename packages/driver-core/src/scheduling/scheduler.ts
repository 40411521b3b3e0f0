import { isPromise, type MaybePromise } from "@plugbus/revocable";
import { Task, type Steps } from "../base/steps.js";
import type { TransitionLock } from "./transition-lock.js";
import { blockerOf, type WaitNode } from "./wait-graph.js";

interface Job {
  readonly run: () => void;
  next: Job | undefined;
}

/** A task that its scheduler knows of, both while it runs and while it waits. */
export class ScheduledTask<T> extends Task<T> implements WaitNode {
  readonly #scheduler: Scheduler;

  constructor(scheduler: Scheduler, steps: Steps<T>) {
    super(steps);
    this.#scheduler = scheduler;
  }

  blockers(): (WaitNode | undefined)[] {
    return [blockerOf(this.waitingFor)];
  }

  override run(): MaybePromise<T> {
    const result = super.run();
    if (isPromise(result)) this.#scheduler.track(result);
    return result;
  }

  protected override advance(input: unknown, failed: boolean): unknown {
    const scheduler = this.#scheduler;
    const outer = scheduler.current;
    scheduler.current = this;
    scheduler.holdJobs();
    try {
      return super.advance(input, failed);
    } finally {
      scheduler.current = outer;
      scheduler.releaseJobs();
      if (this.waitingFor) scheduler.onPause?.();
    }
  }
}

/**
 * Runs a kernel's tasks and knows when none is left. Follow-up jobs wait in a queue until the
 * outermost task pauses or ends, so a chain of any length needs no recursion.
 */
export class Scheduler {
  /** The innermost task on the call stack. */
  current: ScheduledTask<unknown> | undefined;
  /** Called when a task has begun to wait, which is when a deadlock can form. */
  onPause: (() => void) | undefined;
  readonly #onError: (error: unknown) => void;
  #holds = 0;
  /** The queue of follow-up jobs, as a linked list. */
  #firstJob: Job | undefined;
  #lastJob: Job | undefined;
  #unfinished = 0;
  readonly #settlers: (() => void)[] = [];

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
  }

  /** Runs steps that no caller waits for. A failure is logged. */
  start(steps: Steps<unknown>): void {
    try {
      const result = new ScheduledTask(this, steps).run();
      if (isPromise(result)) result.catch(this.#onError);
    } catch (error) {
      this.#onError(error);
    }
  }

  /** Takes a lock for the running task. If this returns a promise, the task must yield it. */
  lock(lock: TransitionLock): Promise<void> | undefined {
    if (!this.current) throw new Error("kernel bug: a lock was taken outside a task");
    return lock.lock(this.current);
  }

  /** Runs `job` when no task is on the call stack, which may be at once. */
  later(job: () => void): void {
    this.holdJobs();
    const last = { run: job, next: undefined };
    if (this.#lastJob) this.#lastJob.next = last;
    else this.#firstJob = last;
    this.#lastJob = last;
    this.releaseJobs();
  }

  /** Keeps follow-up jobs back until the matching `releaseJobs`. */
  holdJobs(): void {
    this.#holds++;
  }

  releaseJobs(): void {
    for (let job = this.#firstJob; job && this.#holds === 1; job = this.#firstJob) {
      this.#firstJob = job.next;
      if (!job.next) this.#lastJob = undefined;
      job.run();
    }
    this.#holds--;
  }

  track(work: Promise<unknown>): void {
    this.#unfinished++;
    work.then(this.#finished, this.#finished);
  }

  settle(): MaybePromise<void> {
    if (this.#unfinished === 0) return;
    return new Promise((resolve) => this.#settlers.push(resolve));
  }

  readonly #finished = (): void => {
    if (--this.#unfinished > 0) return;
    for (const resolve of this.#settlers.splice(0)) resolve();
  };
}
