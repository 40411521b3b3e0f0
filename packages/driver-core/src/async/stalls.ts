import { isPromise, type MaybePromise } from "@plugbus/revocable";
import type { Core } from "../core.js";
import { KernelError } from "../errors.js";

/** A callback or a teardown step that has started and not ended. */
export interface Stall {
  /** The device or module. */
  readonly owner: string;
  /** Such as `probe`, `remove` or `release of /dev/ttyS0`. */
  readonly step: string;
  /** The live guards that the step waits for. */
  readonly guards: readonly string[];
  /** Other requests are queued behind it. */
  readonly blocking: boolean;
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
 * so a request stuck behind a callback may be the very thing that the callback waits for. Its
 * caller is then released with `EDEADLK`, and the request keeps its place in the queue.
 */
export function watchForStall<T>(
  core: Core,
  request: string,
  result: MaybePromise<T>,
): MaybePromise<T> {
  if (!isPromise(result) || core.stallTimeout === Infinity) return result;
  return new Promise<T>((resolve, reject) => {
    const timer = setTimeout(() => {
      const stalls = findStalls(core);
      const headline = `${request} has stalled for ${core.stallTimeout} ms`;
      core.log.warn([headline, ...stalls.map(describe)].join("\n  "));
      const suspect = stalls.find((stall) => stall.blocking && stall.guards.length === 0);
      if (!suspect) return;
      const message = `${headline}: ${describe(suspect)}, and may be waiting for it`;
      reject(new KernelError("EDEADLK", message, { stalls }));
    }, core.stallTimeout);
    result.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
}
