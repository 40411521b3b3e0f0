import type { Core } from "../core.js";
import { KernelError } from "../errors.js";
import type { Task } from "./steps.js";
import { Turns } from "./turns.js";

/** A callback or a teardown step that has started and not ended. */
export interface Stall {
  /** The device or module. */
  readonly owner: string;
  /** Such as `probe`, `remove` or `release of /dev/ttyS0`. */
  readonly step: string;
  /** The live guards that the step waits for. */
  readonly guards: readonly string[];
}

export function findStalls(core: Core): Stall[] {
  return [...core.lifetimes()].flatMap((lifetime) => lifetime.stalls());
}

function describe({ owner, step, guards }: Stall): string {
  const cause = guards.length > 0 ? `waits for ${guards.join(", ")}` : "has not finished";
  return `${owner}: ${step} ${cause}`;
}

/**
 * Logs a stall report when a request takes too long. JavaScript cannot tell who awaits a promise,
 * so a request that is queued behind a callback may be the very thing that the callback waits for.
 * Its caller is then released with `EDEADLK`, and the request keeps its place in the queue.
 */
export function watchForStall<T>(
  core: Core,
  request: string,
  result: Promise<T>,
  task?: Task<T>,
): Promise<T> {
  if (core.stallTimeout === Infinity) return result;
  return new Promise<T>((resolve, reject) => {
    const timer = setTimeout(() => {
      const stalls = findStalls(core);
      const headline = `${request} has stalled for ${core.stallTimeout} ms`;
      core.log.warn([headline, ...stalls.map(describe)].join("\n  "));
      const turns = Turns.awaitedBy(task?.waitingFor);
      const ahead = turns && [...core.lifetimes()].find((lifetime) => lifetime.turns === turns);
      if (ahead?.step === undefined) return;
      const message = `${headline} behind the ${ahead.step} of ${ahead.name}, which may be waiting for it`;
      reject(new KernelError("EDEADLK", message, { stalls }));
    }, core.stallTimeout);
    result.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
