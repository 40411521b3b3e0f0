import { firstFit } from "@plugbus/pnp-core";
import { descriptorsOfSet, type DeviceOptions } from "@plugbus/pnp-format";
import {
  DEFAULT_BUDGET,
  findClashes,
  reservationsOf,
  solve,
  type Assignment,
  type DeviceRequest,
  type Solution,
} from "@plugbus/resource-solver";
import { withFewestMoves } from "./advice/jumpers.js";
import { areOneThing, holdingsOf, type Holding } from "./inventory/holdings.js";
import type { Inventory } from "./inventory/inventory.js";
import { isSameResource, pinOf, plain, type Part } from "./inventory/part.js";

/** One problem for the solver, and its answer. Device k of the problem is `movable[k]`. */
export interface Round {
  readonly movable: readonly Part[];
  readonly problem: { readonly devices: DeviceRequest[]; readonly reservations: Holding[] };
  readonly solution: Solution;
}

export interface Allocation extends Round {
  /** Parts that could move but found no place, so stay where they are, with the round that failed. */
  readonly stranded: ReadonlyMap<Part, Round>;
  readonly solveMs: number;
  readonly work: number;
}

export function isOff({ absence, wishes, staysOn }: Part): boolean {
  return absence !== undefined || (wishes.skip && !staysOn);
}

export function isRunning(part: Part): boolean {
  return part.holds.some(({ size }) => size > 0);
}

export function assignmentOf({ movable, solution }: Round, part: Part): Assignment | null {
  return solution.assignments[movable.indexOf(part)] ?? null;
}

/** Everything that is held once the plan is carried out. */
export function holdingsAfter({ movable, problem, solution }: Round): Holding[] {
  const assigned = movable.flatMap((part, device) => {
    const assignment = solution.assignments[device];
    return assignment ? holdingsOf(part, reservationsOf(part.label, assignment)) : [];
  });
  return [...problem.reservations, ...assigned];
}

export function allocate(inventory: Inventory, budget: number = DEFAULT_BUDGET): Allocation {
  const parts = inventory.parts.filter((part) => !isOff(part));
  const held = [...inventory.reserved, ...parts.flatMap((part) => holdingsOf(part))];
  let movable = parts.filter((part) => part.options && (!isRunning(part) || canLeave(part, held)));
  const stranded = new Map<Part, Round>();
  let solveMs = 0;
  let work = 0;
  for (;;) {
    const problem = problemOf(inventory, movable);
    const start = performance.now();
    const solution = solve(problem, { budget: budget - work });
    solveMs += performance.now() - start;
    work += solution.work;
    const round = { movable, problem, solution };
    const unplaced = movable.filter((part, at) => isRunning(part) && !solution.assignments[at]);
    if (unplaced.length === 0) return { ...spareJumpers(round), stranded, solveMs, work };
    for (const part of unplaced) stranded.set(part, round);
    movable = movable.filter((part) => !stranded.has(part));
  }
}

/** Linux's way: whatever is running stays, and the others take their turns. */
export function allocateFirstFit(inventory: Inventory): Allocation {
  const movable = inventory.parts.filter(
    (part) => part.options && !isOff(part) && !isRunning(part),
  );
  const problem = problemOf(inventory, movable);
  const taken = problem.reservations.map(plain);
  const start = performance.now();
  const assignments = problem.devices.map(({ options, pin }): Assignment | null => {
    const found = firstFit(options, taken, pin);
    if (!found) return null;
    const values = found.settings.map(({ kind, start, size }) =>
      kind === "bus" || size === 0 ? null : { kind, start, size },
    );
    const resources = values.filter((value) => value !== null);
    taken.push(...resources);
    return { set: found.set, descriptors: descriptorsOfSet(options, found.set), values, resources };
  });
  const solveMs = performance.now() - start;
  const solution = { assignments, optimal: false, work: 0 };
  return { movable, problem, solution, stranded: new Map(), solveMs, work: 0 };
}

/** The solver only knows whether a part moves. This keeps those of its values that can stay. */
function spareJumpers(round: Round): Round {
  const assignments = [...round.solution.assignments];
  const spared = { ...round, solution: { ...round.solution, assignments } };
  round.movable.forEach((part, device) => {
    const assignment = assignments[device];
    if (!assignment || !isRunning(part) || part.wishes.pin || holdsExactly(part, assignment))
      return;
    const others = holdingsAfter(spared).filter(({ owner }) => owner !== part);
    assignments[device] = withFewestMoves(part, assignment, others);
  });
  return spared;
}

function problemOf({ parts, reserved }: Inventory, movable: readonly Part[]): Round["problem"] {
  const moving = new Set(movable);
  const fixed = parts.filter((part) => !isOff(part) && !moving.has(part));
  return {
    devices: movable.flatMap((part) => (part.options ? requestOf(part, part.options) : [])),
    reservations: [...reserved, ...fixed.flatMap((part) => holdingsOf(part))],
  };
}

function requestOf(part: Part, options: DeviceOptions): DeviceRequest {
  const { pin, required } = part.wishes;
  const request = { name: part.label, options, pin, required };
  // What is running holds its resources whether or not the plan finds it a place.
  return isRunning(part) ? { ...request, required: true, present: pinOf(part.holds) } : request;
}

/**
 * A running part is left to the solver only if that would see it as it is: its options offer what
 * it holds, and none of that is shared with another description of the same hardware.
 */
function canLeave(part: Part, held: readonly Holding[]): boolean {
  const own = holdingsOf(part);
  const others = held.filter(({ owner }) => owner !== part);
  const isDescribedTwice = own.some((holding) =>
    findClashes(holding, others).some(({ reservation }) => {
      const other = others[reservation];
      return other !== undefined && areOneThing(holding, other);
    }),
  );
  if (isDescribedTwice || !part.options) return false;
  const alone = { name: part.label, options: part.options, pin: pinOf(part.holds) };
  const [offered] = solve({ devices: [alone], reservations: [] }, { budget: 1e6 }).assignments;
  return offered ? holdsExactly(part, offered) : false;
}

export function holdsExactly(part: Part, { resources }: Pick<Assignment, "resources">): boolean {
  const own = holdingsOf(part);
  const isHeld = (resource: Assignment["resources"][number]): boolean =>
    own.some((holding) => isSameResource(holding, resource));
  return own.length === resources.length && resources.every(isHeld);
}
