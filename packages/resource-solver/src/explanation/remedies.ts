import { Budget } from "../budget.js";
import { isPinned } from "../model/pins.js";
import { Neighbourhood } from "../neighbourhood.js";
import type { DeviceRequest, Problem, Reservation, Solution, SolveOptions } from "../problem.js";
import { offers } from "../rules/descriptors.js";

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

  /**
   * Whether freeing an IRQ or a DMA channel makes room for at most one more device. A shared IRQ can
   * serve several, and a required device that moves to it can leave room for several.
   */
  const servesOneDevice = ({ kind, start }: Reservation): boolean =>
    (kind === "irq" || kind === "dma") &&
    !problem.devices.some((one) =>
      one.options.entries.some(
        ({ descriptor }) =>
          descriptor.kind === kind &&
          ((descriptor.kind === "irq" && descriptor.shareable === true) ||
            (isRequired(one) && offers(descriptor, start))),
      ),
    );

  function test(device: number, sacrifice: Sacrifice): number | null {
    const freed = "reservations" in sacrifice ? sacrifice.reservations : [];
    const givenUp = "device" in sacrifice ? sacrifice.device : -1;
    const reservations = problem.reservations.filter((_, at) => !freed.includes(at));
    const near =
      byFreed.get(freed.join()) ??
      new Neighbourhood({ ...problem, reservations }, solution, budget);
    byFreed.set(freed.join(), near);

    const line = problem.reservations[freed[0] ?? -1];
    const makesRoomForOne = line
      ? freed.length === 1 && servesOneDevice(line)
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
