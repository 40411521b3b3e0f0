/** A task, lock or callback in the wait-for graph, in which a cycle is a deadlock. */
export interface WaitNode {
  /** What it is waiting for now. */
  blockers(): Iterable<WaitNode | undefined>;
}

const BLOCKER = Symbol("blocker");

/** Tags one of the kernel's own promises with the node that keeps it from settling. */
export function blockedBy<T>(promise: Promise<T>, blocker: WaitNode): Promise<T> {
  return Object.assign(promise, { [BLOCKER]: blocker });
}

export function blockerOf(promise: Promise<unknown> | undefined): WaitNode | undefined {
  return (promise as { [BLOCKER]?: WaitNode } | undefined)?.[BLOCKER];
}

/** Whether `start` waits for `goal`, directly or through others. */
export function waitsFor(start: WaitNode, goal: WaitNode): boolean {
  const reached = new Set([start]);
  for (const node of reached) for (const next of node.blockers()) if (next) reached.add(next);
  return reached.has(goal);
}
