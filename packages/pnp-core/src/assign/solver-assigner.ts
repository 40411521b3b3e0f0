import {
  explain,
  reservationsOf,
  solve,
  type Assignment as SolverAssignment,
  type DeviceRequest,
  type Problem,
  type Reservation,
  type Solution,
} from "@plugbus/resource-solver";
import { closestSets } from "../settings/match.js";
import { settingAt, switchedOff } from "../settings/setting.js";
import type { Assigner, Assignment, AssignmentRequest, Candidate, Refusal } from "./assigner.js";
import { priorityOf, remainingOptions } from "./remaining-needs.js";

interface Plan {
  readonly candidates: readonly Candidate[];
  readonly problem: Problem;
  readonly solution: Solution;
  /** By the index of a device that was left out, once it has asked. */
  readonly refusals: Map<number, Refusal>;
}

/**
 * Plans for all waiting devices together and hands each its part, so that the order in which they
 * ask does not matter. The plan is kept for as long as the machine follows it.
 */
export function solverAssigner(solveProblem: typeof solve = solve): Assigner {
  let plan: Plan | undefined;

  const makePlan = (candidates: readonly Candidate[], problem: Problem): Plan => ({
    candidates,
    problem,
    solution: solveProblem(problem),
    refusals: new Map(),
  });

  /** Of two equally good plans, the better is the one that serves the device that is asking. */
  const equalPlanWith = (current: Plan, { target, waiting, reservations }: AssignmentRequest) => {
    const devices = waiting.map((candidate) =>
      candidate === target ? { ...requestOf(target), required: true } : requestOf(candidate),
    );
    const other = makePlan(waiting, { devices, reservations });
    const isEqual = scoreOf(other, waiting) === scoreOf(current, waiting);
    return isEqual && partOf(other, target) ? other : undefined;
  };

  return {
    avoidsDiscoveredConflicts: true,
    assign(request) {
      const { target, waiting, reservations } = request;
      if (!plan || !isFollowed(plan, request)) {
        plan = makePlan(waiting, { devices: waiting.map(requestOf), reservations });
      }
      const known = plan.refusals.get(indexIn(plan, target));
      if (known) return known;
      if (!partOf(plan, target)) plan = equalPlanWith(plan, request) ?? plan;
      const part = partOf(plan, target);
      return part ? assignmentOf(target, part) : refuse(plan, target);
    },
  };
}

function requestOf({ name, options, pin, required, kept }: Candidate): DeviceRequest {
  if (kept.length === 0) return { name, options, pin, required };
  // Its kept values are out of everyone's reach already, so leaving it out would waste them.
  return {
    name,
    options: remainingOptions(options, closestSets(options, kept), kept),
    required: true,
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

function indexIn(plan: Plan, { name }: Candidate): number {
  return plan.candidates.findIndex((candidate) => candidate.name === name);
}

function partOf(plan: Plan, candidate: Candidate): SolverAssignment | undefined {
  return plan.solution.assignments[indexIn(plan, candidate)] ?? undefined;
}

function refuse(plan: Plan, target: Candidate): Refusal {
  const index = indexIn(plan, target);
  const { text, devices } = explain(plan.problem, plan.solution, index);
  const rivals = plan.candidates
    .filter((_, other) => devices.includes(other) && plan.solution.assignments[other])
    .map(({ name }) => name);
  const refusal = { reason: text, rivals };
  plan.refusals.set(index, refusal);
  return refusal;
}

/** What the solver optimises, over the given devices, in a form that can be compared for equality. */
function scoreOf(plan: Plan, candidates: readonly Candidate[]): string {
  let favoured = 0;
  let configured = 0;
  let priorities = 0;
  for (const candidate of candidates) {
    const part = partOf(plan, candidate);
    if (!part) continue;
    const { options, pin, required } = requestOf(candidate);
    if (pin || required) favoured++;
    configured++;
    priorities += priorityOf(options, part.set);
  }
  return `${favoured} ${configured} ${priorities}`;
}

/** Whether all that has happened since the plan was made is that devices took their parts. */
function isFollowed(plan: Plan, { waiting, reservations }: AssignmentRequest): boolean {
  const isUnchanged = (candidate: Candidate): boolean => {
    const planned = plan.candidates[indexIn(plan, candidate)];
    return (
      planned?.options === candidate.options &&
      planned.pin === candidate.pin &&
      planned.required === candidate.required &&
      JSON.stringify(planned.kept) === JSON.stringify(candidate.kept)
    );
  };
  if (!waiting.every(isUnchanged)) return false;

  const stillWaiting = new Set(waiting.map(({ name }) => name));
  const partsTaken = plan.candidates.flatMap(({ name }, index) => {
    const part = plan.solution.assignments[index];
    return part && !stillWaiting.has(name) ? reservationsOf(name, part) : [];
  });
  const expected = new Set([...plan.problem.reservations, ...partsTaken].map(keyOf));
  const actual = new Set(reservations.map(keyOf));
  return expected.size === actual.size && [...actual].every((key) => expected.has(key));
}

function keyOf({ kind, start, size, decode, shareable }: Reservation): string {
  return `${kind} ${start} ${size} ${decode ?? 16}${shareable ? " shared" : ""}`;
}
