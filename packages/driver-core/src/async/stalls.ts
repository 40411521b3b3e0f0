import type { Core } from "../core.js";
import { KernelError } from "../errors.js";
import { ignoreOutcome } from "../registration.js";
import type { Lifetime } from "../scope/lifetime.js";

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
 * Logs a stall report when a request takes too long. If `blocker` then names a callback that may be
 * waiting for the request, the caller is released with `EDEADLK` and the request keeps its place.
 */
export function watchForStall<T>(
  core: Core,
  request: string,
  result: Promise<T>,
  blocker?: () => Lifetime | undefined,
): Promise<T> {
  if (core.stallTimeout === Infinity) return result;
  const watched = new Promise<T>((resolve, reject) => {
    const timer = setTimeout(() => {
      const stalls = findStalls(core);
      const headline = `${request} has stalled for ${core.stallTimeout} ms`;
      core.log.warn([headline, ...stalls.map(describe)].join("\n  "));
      const ahead = blocker?.();
      if (ahead?.step === undefined) return;
      const message = `${headline} behind the ${ahead.step} of ${ahead.name}, which may be waiting for it`;
      // Nothing has failed for a caller who does not wait.
      ignoreOutcome(watched);
      reject(new KernelError("EDEADLK", message, { stalls }));
    }, core.stallTimeout);
    result.finally(() => clearTimeout(timer)).then(resolve, reject);
  });
  return watched;
}
