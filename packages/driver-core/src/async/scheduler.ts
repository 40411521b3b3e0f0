import { isPromise, type MaybePromise } from "@plugbus/revocable";
import { Task, type Steps } from "./steps.js";
import { Turns } from "./turns.js";

/** A task that its scheduler knows of, both while it runs and while it waits. */
export class ScheduledTask<T> extends Task<T> {
  readonly #scheduler: Scheduler;
  #subtasks: ScheduledTask<unknown>[] | undefined;

  constructor(scheduler: Scheduler, steps: Steps<T>) {
    super(steps);
    this.#scheduler = scheduler;
  }

  /** It, or work that it has handed on, waits for somebody else's turn to end. */
  get queued(): boolean {
    return Turns.isWait(this.waitingFor) || (this.#subtasks?.some(({ queued }) => queued) ?? false);
  }

  adopt(subtask: ScheduledTask<unknown>): void {
    (this.#subtasks ??= []).push(subtask);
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
    scheduler.enter();
    try {
      return super.advance(input, failed);
    } finally {
      scheduler.current = outer;
      scheduler.leave();
    }
  }
}

/**
 * Runs a kernel's work and knows when there is none left. Follow-up jobs wait in a queue until the
 * outermost task pauses or ends, so a chain of any length needs no recursion.
 */
export class Scheduler {
  /** The innermost task on the call stack. */
  current: ScheduledTask<unknown> | undefined;
  readonly #onError: (error: unknown) => void;
  #depth = 0;
  #jobs: (() => void)[] = [];
  #unfinished = 0;
  readonly #settlers: (() => void)[] = [];

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
  }

  run<T>(steps: Steps<T>): MaybePromise<T> {
    return new ScheduledTask(this, steps).run();
  }

  /** Runs steps that nobody waits for. */
  start(steps: Steps<unknown>): void {
    try {
      const result = this.run(steps);
      if (isPromise(result)) result.catch(this.#onError);
    } catch (error) {
      this.#onError(error);
    }
  }

  later(job: () => void): void {
    this.enter();
    this.#jobs.push(job);
    this.leave();
  }

  /** Holds queued jobs back until the matching `leave`. */
  enter(): void {
    this.#depth++;
  }

  leave(): void {
    while (this.#depth === 1 && this.#jobs.length > 0) {
      const jobs = this.#jobs;
      this.#jobs = [];
      for (const job of jobs) job();
    }
    this.#depth--;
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
