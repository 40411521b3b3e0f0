import { blockedBy, type WaitNode } from "./wait-graph.js";

/**
 * Makes the transitions of one device or module run one at a time, in the order of their requests.
 * It costs no promise while it is free.
 */
export class TransitionLock implements WaitNode {
  #holder: WaitNode | undefined;
  #queue: { readonly task: WaitNode; readonly resume: () => void }[] | undefined;
  #watchers: (() => void)[] | undefined;

  get locked(): boolean {
    return this.#holder !== undefined;
  }

  /** Takes the lock at once, or returns a promise that resolves when the task has it. */
  lock(task: WaitNode): Promise<void> | undefined {
    if (this.#holder) {
      return blockedBy(new Promise((resume) => (this.#queue ??= []).push({ task, resume })), this);
    }
    this.#holder = task;
    return undefined;
  }

  unlock(): void {
    this.wakeWatchers();
    const next = this.#queue?.shift();
    this.#holder = next?.task;
    next?.resume();
  }

  /** Waits for the next `unlock` or `wakeWatchers`, without joining the queue. */
  watch(): Promise<void> {
    return blockedBy(new Promise((resolve) => (this.#watchers ??= []).push(resolve)), this);
  }

  wakeWatchers(): void {
    if (this.#watchers) for (const wake of this.#watchers.splice(0)) wake();
  }

  blockers(): (WaitNode | undefined)[] {
    return [this.#holder];
  }
}
