import { descriptorsOfSet, type Descriptor } from "@plugbus/pnp-format";
import type { Budget } from "../budget.js";
import { setsOf } from "../model/model.js";
import { Need, NOWHERE } from "../model/need.js";
import { allowedDescriptors } from "../model/restrictions.js";
import type { DeviceRequest, Problem, Reservation, Solution } from "../problem.js";
import { claimOf, findClashes, reservationsOf, type Clash } from "../rules/clashes.js";
import { needsNothing, offers } from "../rules/descriptors.js";
import { ALIAS_PERIOD } from "../rules/overlap.js";
import { pick, type Core } from "./core.js";
import type { Obstacle } from "./types.js";

const LAST_ALIAS = 63;

/** The descriptors of every set that a device's pin and slot allow; null if they allow no set. */
export function usableDescriptors(request: DeviceRequest, budget: Budget): Descriptor[] | null {
  const sets = setsOf(request)
    .map((set) => {
      budget.spend(10 * request.options.entries.length);
      return allowedDescriptors(request, set, descriptorsOfSet(request.options, set));
    })
    .filter((descriptors) => descriptors !== null);
  if (sets.length === 0) return null;
  return [...new Set(sets.flat())].filter(
    (descriptor) =>
      !needsNothing(descriptor) && !(descriptor.kind === "irq" && descriptor.optional),
  );
}

/**
 * The resources that this device could use but that are held: first by the core's other devices,
 * then by its reservations.
 */
export function findObstacles(
  problem: Problem,
  solution: Solution,
  device: number,
  core: Core,
  budget: Budget,
): Obstacle[] {
  const wantedBy = (devices: readonly number[]): Descriptor[] =>
    pick(problem.devices, devices).flatMap((request) => usableDescriptors(request, budget) ?? []);
  const obstacles: Obstacle[] = [];
  const add = (wishes: readonly Descriptor[], holding: Reservation, by: Obstacle["by"]): void => {
    const clash = firstClash(wishes, holding, budget);
    if (!clash) return;
    const { wanted, held, holder, alias } = clash;
    obstacles.push({ wanted, held, holder, by, alias });
  };

  const own = wantedBy([device]);
  for (const other of core.devices) {
    const assignment = solution.assignments[other];
    const name = problem.devices[other]?.name ?? "";
    for (const held of assignment ? reservationsOf(name, assignment) : []) {
      add(own, held, { device: other });
    }
  }
  const all = [...own, ...wantedBy(core.devices.filter((other) => other !== device))];
  for (const reservation of core.reservations) {
    const held = problem.reservations[reservation];
    if (held) add(all, held, { reservation });
  }
  return obstacles;
}

function firstClash(
  descriptors: readonly Descriptor[],
  held: Reservation,
  budget: Budget,
): Clash | undefined {
  for (const descriptor of descriptors) {
    if (descriptor.kind !== held.kind) continue;
    budget.spend(5000);
    for (const start of startsNear(descriptor, held, budget)) {
      const [clash] = findClashes(claimOf(descriptor, start), [held]);
      if (clash) return clash;
    }
  }
  return undefined;
}

/** The first start that reaches the held range, and the same for each of the aliases. */
function startsNear(descriptor: Descriptor, held: Reservation, budget: Budget): number[] {
  if (descriptor.kind === "irq" || descriptor.kind === "dma") {
    return offers(descriptor, held.start) ? [held.start] : [];
  }
  const need = new Need(descriptor, 0, 0, 0, [], budget);
  if (need.first === NOWHERE) return [];
  const from = held.start - need.size + 1;
  const starts = new Set([need.startFrom(from, budget)]);
  const hasAliases = held.decode === 10 || need.tenBit;
  for (let alias = 1; hasAliases && alias <= LAST_ALIAS; alias++) {
    const shift = alias * ALIAS_PERIOD;
    if (from + shift <= need.last) starts.add(need.startFrom(from + shift, budget));
    if (shift < held.start + held.size) starts.add(need.startFrom(from - shift, budget));
  }
  starts.delete(NOWHERE);
  return [...starts];
}
