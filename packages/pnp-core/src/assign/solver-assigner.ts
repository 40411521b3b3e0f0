import {
  breakTies,
  comparePlans,
  DEFAULT_BUDGET,
  explain,
  reservationsOf,
  solve,
  type Assignment as SolverAssignment,
  type DeviceRequest,
  type Reservation,
} from "@plugbus/resource-solver";
import { closestSets } from "../settings/match.js";
import { settingAt, switchedOff } from "../settings/setting.js";
import type { Assigner, Assignment, AssignmentRequest, Candidate, Refusal } from "./assigner.js";
import { remainingOptions } from "./remaining-needs.js";

/** Work for a device that is left out. There may be many of them, and each holds up the boot. */
const REFUSAL_BUDGET = { budget: DEFAULT_BUDGET / 50 };

interface Plan {
  readonly candidates: readonly Candidate[];
  readonly reservations: readonly Reservation[];
  /** By name. Those that are left out have none. */
  readonly parts: ReadonlyMap<string, SolverAssignment | null | undefined>;
  readonly optimal: boolean;
  /** Devices that are left out, and for which no other plan is as good. */
  readonly hopeless: Set<string>;
}

/**
 * Plans for all waiting devices together and hands each its part, so that the order in which they
 * ask does not matter. The plan is kept for as long as the machine follows it.
 */
export function solverAssigner(solveProblem: typeof solve = solve): Assigner {
  let plan: Plan | undefined;

  function makePlan({ waiting, reservations }: AssignmentRequest, favourite?: Candidate): Plan {
    const devices = waiting.map((candidate) =>
      candidate === favourite ? { ...requestOf(candidate), required: true } : requestOf(candidate),
    );
    const problem = { devices, reservations };
    const solution = solveProblem(problem, favourite && REFUSAL_BUDGET);
    const { assignments, optimal } = breakTies(problem, solution);
    const parts = new Map(waiting.map(({ name }, index) => [name, assignments[index]]));
    return { candidates: waiting, reservations, parts, optimal, hopeless: new Set() };
  }

  /** Of two equally good plans, the better is the one that serves the device that is asking. */
  function favouring(current: Plan, request: AssignmentRequest): Plan {
    const { target, waiting } = request;
    if (current.hopeless.has(target.name)) return current;
    const other = makePlan(request, target);
    if (other.parts.get(target.name) && !isWorse(other, current, waiting)) return other;
    current.hopeless.add(target.name);
    return current;
  }

  return {
    avoidsDiscoveredConflicts: true,
    assign(request) {
      const { target, reservations } = request;
      if (!plan || !isFollowed(plan, request)) plan = makePlan(request);
      if (!plan.parts.get(target.name)) {
        const reason = whyNotEvenAlone(requestOf(target), reservations);
        if (reason !== undefined) return { reason, rivals: [] };
        plan = favouring(plan, request);
      }
      const part = plan.parts.get(target.name);
      return part ? assignmentOf(target, part) : refuse(plan, request);
    },
  };
}

/** Why a device does not fit beside what is taken already. Undefined if it does. */
export function whyNotEvenAlone(
  device: DeviceRequest,
  reservations: readonly Reservation[],
): string | undefined {
  const problem = { devices: [device], reservations };
  const solution = solve(problem, REFUSAL_BUDGET);
  return solution.assignments[0] ? undefined : explain(problem, solution, 0, REFUSAL_BUDGET).text;
}

function requestOf({ name, options, pin, required, slot, kept }: Candidate): DeviceRequest {
  if (kept.length === 0) return { name, options, pin, required, slot };
  // Its kept values are out of everyone's reach already, so leaving it out would waste them.
  return {
    name,
    options: remainingOptions(options, closestSets(options, kept), kept),
    required: true,
    slot,
  };
}

function assignmentOf({ options, kept }: Candidate, part: SolverAssignment): Assignment {
  const chosen = part.descriptors.map((descriptor, position) => {
    const value = part.values[position];
    return value ? settingAt(descriptor, value.start) : switchedOff(descriptor.kind);
  });
  const set = kept.length === 0 ? part.set : (closestSets(options, kept)[part.set ?? 0] ?? null);
  return { set, settings: [...kept, ...chosen] };
}

/** Explains in terms of the present, in which some devices have taken their parts. */
function refuse(
  { parts, optimal }: Plan,
  { target, waiting, reservations }: AssignmentRequest,
): Refusal {
  const problem = { devices: waiting.map(requestOf), reservations };
  const assignments = waiting.map(({ name }) => parts.get(name) ?? null);
  const solution = { assignments, optimal, work: 0 };
  const { text, devices } = explain(problem, solution, waiting.indexOf(target), REFUSAL_BUDGET);
  const rivals = waiting.filter((_, index) => devices.includes(index) && assignments[index]);
  return { reason: text, rivals: rivals.map(({ name }) => name) };
}

function isWorse(plan: Plan, than: Plan, candidates: readonly Candidate[]): boolean {
  const partsIn = ({ parts }: Plan) => candidates.map(({ name }) => parts.get(name));
  return comparePlans(candidates.map(requestOf), partsIn(plan), partsIn(than)) < 0;
}

/** Whether all that has happened since the plan was made is that devices took their parts. */
function isFollowed(plan: Plan, { waiting, reservations }: AssignmentRequest): boolean {
  const departed = new Map(plan.candidates.map((candidate) => [candidate.name, candidate]));
  for (const { name, options, pin, required, kept } of waiting) {
    const planned = departed.get(name);
    if (planned?.options !== options || planned.pin !== pin) return false;
    if (planned.required !== required) return false;
    if (planned.kept !== kept && planned.kept.length + kept.length > 0) return false;
    departed.delete(name);
  }
  const partsTaken = [...departed.keys()].flatMap((name) => {
    const part = plan.parts.get(name);
    return part ? reservationsOf(name, part) : [];
  });
  const expected = new Set([...plan.reservations, ...partsTaken].map(keyOf));
  const actual = new Set(reservations.map(keyOf));
  return expected.size === actual.size && [...actual].every((key) => expected.has(key));
}

function keyOf({ kind, start, size, decode, shareable }: Reservation): string {
  return `${kind} ${start} ${size} ${decode ?? 16}${shareable ? " shared" : ""}`;
}
