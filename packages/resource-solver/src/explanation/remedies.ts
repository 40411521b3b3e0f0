import { Budget } from "../budget.js";
import { isPinned } from "../model/pins.js";
import { Neighbourhood } from "../neighbourhood.js";
import type { DeviceRequest, Problem, Solution, SolveOptions } from "../problem.js";

/** A configured device that is given up, or reservations that are freed, by index. */
export type Sacrifice = { readonly device: number } | { readonly reservations: readonly number[] };

/**
 * Makes a function that tests whether a sacrifice helps a device that is left out, far more quickly
 * than solving again. That function returns how many more devices work in the best plan once the
 * sacrifice is made and the device is required, or null if the device does not work even then or
 * the budget has run out.
 */
export function remedyTester(
  problem: Problem,
  solution: Solution,
  options: SolveOptions = {},
): (device: number, sacrifice: Sacrifice) => number | null {
  const budget = new Budget(options.budget);
  const all = [...problem.devices.keys()];
  const configured = all.filter((device) => solution.assignments[device]);
  const isRequired = (one: DeviceRequest | undefined): boolean =>
    one?.required === true || isPinned(one?.pin);
  // An optimal solution with every required device has the most devices that any plan can have,
  // which bounds every gain.
  const isLargest =
    solution.optimal &&
    !problem.devices.some((one, device) => isRequired(one) && !solution.assignments[device]);
  const byFreed = new Map<string, Neighbourhood>();

  function test(device: number, sacrifice: Sacrifice): number | null {
    const freed = "reservations" in sacrifice ? sacrifice.reservations : [];
    const givenUp = "device" in sacrifice ? sacrifice.device : -1;
    const reservations = problem.reservations.filter((_, at) => !freed.includes(at));
    const near =
      byFreed.get(freed.join()) ??
      new Neighbourhood({ ...problem, reservations }, solution, budget);
    byFreed.set(freed.join(), near);

    // Freeing one unshared IRQ or DMA channel, or giving up one device, makes room for at most one
    // more device.
    const kind = problem.reservations[freed[0] ?? -1]?.kind;
    const isShared =
      kind === "irq" &&
      problem.devices.some(({ options }) =>
        options.entries.some(({ descriptor }) => descriptor.kind === "irq" && descriptor.shareable),
      );
    const makesRoomForOne = kind
      ? (kind === "irq" || kind === "dma") && freed.length === 1 && !isShared
      : !isRequired(problem.devices[givenUp]);
    const staying = configured.filter((other) => other !== givenUp);
    if (isLargest && makesRoomForOne && near.canJoin(device, staying))
      return staying.length + 1 - configured.length;

    // If the required devices do not all fit, a tie-break decides which is left out, so the remedy
    // cannot be relied on.
    const rivals = all.filter(
      (other) => other !== givenUp && other !== device && isRequired(problem.devices[other]),
    );
    if (rivals.length > 0 && !near.canJoin(device, rivals)) return null;
    const best = near.bestWith(
      device,
      all.filter((other) => other !== givenUp),
    );
    return best[device] ? best.filter(Boolean).length - configured.length : null;
  }
  return (device, sacrifice) => budget.attempt(() => test(device, sacrifice)) ?? null;
}
