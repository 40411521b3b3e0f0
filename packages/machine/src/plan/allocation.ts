import { preferredValues } from "@plugbus/catalogue";
import { readPortCandidates } from "@plugbus/isapnp-protocol";
import { firstFitAll } from "@plugbus/pnp-core";
import { isSameResource, overlaps, type DeviceOptions } from "@plugbus/pnp-format";
import {
  breakTies,
  DEFAULT_BUDGET,
  findClashes,
  offersExactly,
  partsOffOf,
  pinOf,
  reservationsOf,
  solve,
} from "@plugbus/resource-solver";
import type { Assignment, DeviceRequest, Solution } from "@plugbus/resource-solver";
import { isSameHardware } from "../survey/conflicts.js";
import { isRunning, ownedBy, reservationsOfDevice } from "../survey/types.js";
import type { OwnedReservation, Survey, SurveyedDevice } from "../survey/types.js";
import type { PlanOptions } from "./types.js";

/** One problem for the solver, and its answer. Device k of the problem is `movable[k]`. */
export interface Round {
  readonly movable: readonly SurveyedDevice[];
  readonly problem: {
    readonly devices: DeviceRequest[];
    readonly reservations: OwnedReservation[];
  };
  readonly solution: Solution;
}

export interface Allocation extends Round {
  /** Devices that could move but found no place, so stay where they are, with the round that failed. */
  readonly stranded: ReadonlyMap<SurveyedDevice, Round>;
  readonly solveMs: number;
  readonly work: number;
}

export function assignmentOf(
  { movable, solution }: Round,
  device: SurveyedDevice,
): Assignment | null {
  return solution.assignments[movable.indexOf(device)] ?? null;
}

/** Everything that is held once the plan is carried out. */
export function reservationsAfter({ movable, problem, solution }: Round): OwnedReservation[] {
  const assigned = movable.flatMap((device, at) => {
    const assignment = solution.assignments[at];
    return assignment ? ownedBy(device, device.label, reservationsOf("", assignment)) : [];
  });
  return [...problem.reservations, ...assigned];
}

export interface AllocationOptions extends PlanOptions {
  /** Skips tie-breaking, for callers that need to know only which devices work. */
  readonly ignoreTies?: boolean;
}

export function allocate(survey: Survey, options: AllocationOptions): Allocation {
  const { allocator, budget = DEFAULT_BUDGET, moves = allocator !== "first-fit" } = options;
  const held = [...survey.reserved, ...survey.devices.flatMap(reservationsOfDevice)];
  let movable = survey.devices.filter((device) => {
    if (!device.options || device.exclusion) return false;
    return isRunning(device) ? moves && canBeMoved(device, held) : moves || !device.needsSetUp;
  });
  const stranded = new Map<SurveyedDevice, Round>();
  let solveMs = 0;
  let work = 0;
  for (;;) {
    const moving = new Set<unknown>(movable);
    const problem = {
      devices: movable.flatMap((device) =>
        device.options ? requestOf(device, device.options) : [],
      ),
      reservations: [
        ...held.filter(({ owner }) => !moving.has(owner)),
        ...movable.flatMap((device) => ownedBy(device, device.label, device.fixed ?? [])),
      ],
    };
    const start = performance.now();
    const found =
      allocator === "first-fit" ? firstFitAll(problem) : solve(problem, { budget: budget - work });
    solveMs += performance.now() - start;
    work += found.work;
    const unplaced = movable.filter((device, at) => isRunning(device) && !found.assignments[at]);
    if (unplaced.length === 0) {
      const solution =
        allocator === "first-fit" || options.ignoreTies ? found : breakTies(problem, found);
      const round = { movable, problem, solution };
      const readPort = vacatedReadPort(round, held);
      if (!readPort) return { ...round, stranded, solveMs, work };
      held.push(readPort);
    }
    for (const device of unplaced) stranded.set(device, { movable, problem, solution: found });
    movable = movable.filter((device) => !stranded.has(device));
  }
}

/**
 * The kernel reads the cards through the first candidate port that is free at power-on. If the plan
 * moves a card off an earlier candidate, that port becomes the read port. If the plan also gives
 * the port to a device that is off at power-on, this returns a reservation of it for the next
 * round.
 */
function vacatedReadPort(
  round: Round,
  held: readonly OwnedReservation[],
): OwnedReservation | undefined {
  const present = held.filter(({ owner }) => owner === "isapnp");
  const [model] = present;
  if (!model) return undefined;
  for (const start of readPortCandidates()) {
    const port = { ...model, start };
    if (present.some((one) => one.start === start)) return undefined;
    if (!held.some((one) => overlaps(one, port))) continue;
    const [holder] = reservationsAfter(round).filter((one) => overlaps(one, port));
    if (!holder) return undefined;
    if (typeof holder.owner !== "string" && !isRunning(holder.owner)) return port;
  }
  return undefined;
}

function requestOf(device: SurveyedDevice, options: DeviceOptions): DeviceRequest {
  const { label: name, wishes, holds, card } = device;
  // An explanation names the short slot, but a longer one would not help an 8-bit card.
  const slot = device.slot === "8-bit" && card?.model?.width === 8 ? undefined : device.slot;
  const request = { name, options, slot, pin: wishes.pin, required: wishes.required };
  // A running device is made required, since it holds its resources even if the plan leaves it out.
  if (!isRunning(device)) return request;
  const running = { ...request, required: true, present: pinOf(holds) };
  return card
    ? { ...running, partsOff: partsOffOf(options), preferred: preferredValues(card) }
    : running;
}

/**
 * The solver may move a running device only if it can also leave the device where it is: the
 * device's options must offer its present resources, and no other entry may describe the same
 * hardware.
 */
function canBeMoved(device: SurveyedDevice, held: readonly OwnedReservation[]): boolean {
  const others = held.filter(({ owner }) => owner !== device);
  const isDescribedTwice = reservationsOfDevice(device).some((own) =>
    findClashes(own, others).some(({ reservation }) =>
      isSameHardware(own, others[reservation] ?? own),
    ),
  );
  if (isDescribedTwice || !device.options) return false;
  // The slot is left out, since a card that is set to a line that its slot lacks has to move.
  return offersExactly(device.options, device.holds);
}

export function isUnchanged(holds: SurveyedDevice["holds"], { resources }: Assignment): boolean {
  const on = holds.filter(({ size }) => size > 0);
  return (
    on.length === resources.length &&
    resources.every((one) => on.some((own) => isSameResource(own, one)))
  );
}
