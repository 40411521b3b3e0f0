import { errorCode, isPromise, KernelError, type Logger, type Scope } from "@plugbus/driver-core";
import {
  pcResources,
  type MemoryWindow,
  type PcDevice,
  type PortWindow,
} from "@plugbus/pc-resources";

/**
 * What `match` gets, to look for its card. Its claims end when `match` returns. If a claim is refused
 * with `EBUSY` and `match` lets that error out, there is taken to be no card.
 */
export interface IsaSearch<Parameters = unknown> {
  /** The parameters of the driver's module. */
  readonly parameters: Parameters;
  readonly log: Logger;
  readonly clock: Pick<PcDevice["clock"], "now" | "delay">;
  requestPorts(start: number, size: number): PortWindow;
  requestMemory(start: number, size: number): MemoryWindow;
}

/** Runs one `match`, and gives back all that it claimed. */
export function searchFor(
  owner: Scope,
  driver: string,
  match: (search: IsaSearch) => unknown,
): boolean {
  const { kernel, log } = owner;
  const claims = owner.openGroup();
  let isOver = false;
  let refusal: unknown;
  function claim<T>(request: () => T): T {
    if (isOver) throw new KernelError("EPERM", `the match of ${driver} has returned`, { driver });
    try {
      return request();
    } catch (error) {
      if (errorCode(error) === "EBUSY") refusal = error;
      throw error;
    }
  }
  try {
    const answer = match({
      parameters: (owner as { parameters?: unknown }).parameters ?? {},
      log,
      get clock() {
        return kernel.get(pcResources).host.clock;
      },
      requestPorts: (start, size) =>
        claim(() => kernel.get(pcResources).requestPorts(owner, start, size, driver)),
      requestMemory: (start, size) =>
        claim(() => kernel.get(pcResources).requestMemory(owner, start, size, driver)),
    });
    if (!isPromise(answer)) return Boolean(answer);
    answer.then(undefined, () => undefined);
    const message = `the match of ${driver} must be synchronous, but it returned a promise`;
    throw new KernelError("EINVAL", message, { driver });
  } catch (error) {
    if (refusal === undefined || error !== refusal) throw error;
    log.debug((error as Error).message);
    return false;
  } finally {
    isOver = true;
    void claims.release();
  }
}
