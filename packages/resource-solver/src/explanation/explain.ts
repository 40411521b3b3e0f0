import { Budget } from "../budget.js";
import { Neighbourhood } from "../neighbourhood.js";
import type { DeviceRequest, Problem, Solution, SolveOptions } from "../problem.js";
import { minimalCore, modelOf, pick } from "./core.js";
import { findObstacles, usableDescriptors } from "./obstacles.js";
import { sentenceFor } from "./sentence.js";
import { findShortage } from "./shortage.js";
import type { Explanation } from "./types.js";

/**
 * Says why the solution leaves a device out, by a minimal set of devices and reservations that
 * cannot coexist. Throws a RangeError if the device is configured, skipped or not there.
 */
export function explain(
  problem: Problem,
  solution: Solution,
  device: number,
  options: SolveOptions = {},
): Explanation {
  const explanation = new Explainer(problem, solution, options).explain(device);
  if (!explanation) throw new RangeError(`device ${device} is not one that was left out`);
  return explanation;
}

/** One entry per device, null for those that are configured or skipped. They share the budget. */
export function explainAll(
  problem: Problem,
  solution: Solution,
  options: SolveOptions = {},
): (Explanation | null)[] {
  const explainer = new Explainer(problem, solution, options);
  return problem.devices.map((_, device) => explainer.explain(device));
}

class Explainer {
  private readonly problem: Problem;
  private readonly solution: Solution;
  private readonly budget: Budget;
  private readonly configured: readonly number[];
  private near: Neighbourhood | undefined;
  /** Devices that earlier explanations named. They are likely causes again, so they are tried first. */
  private readonly suspects = new Set<number>();

  constructor(problem: Problem, solution: Solution, options: SolveOptions) {
    this.problem = problem;
    this.solution = solution;
    this.budget = new Budget(options.budget);
    this.configured = [...problem.devices.keys()].filter((device) => solution.assignments[device]);
  }

  explain(device: number): Explanation | null {
    const request = this.problem.devices[device];
    if (!request || request.skip || this.solution.assignments[device]) return null;
    return this.budget.attempt(() => this.find(device, request)) ?? this.giveUp(device, request);
  }

  private find(device: number, request: DeviceRequest): Explanation | undefined {
    const { problem, solution, budget, suspects } = this;
    const near = (this.near ??= new Neighbourhood(problem, solution, budget));
    const isSuspect = (other: number): number => Number(suspects.has(other));
    const rivals = this.configured.toSorted((a, b) => isSuspect(b) - isSuspect(a));
    if (!solution.optimal && near.canJoin(device, rivals)) return undefined;

    const core = minimalCore(problem, near, device, rivals, budget);
    for (const other of core.devices) suspects.add(other);
    const shortage = findShortage(modelOf(problem, core, budget), budget);
    const obstacles = findObstacles(problem, solution, device, core, budget);
    const text = sentenceFor({
      device: request,
      members: pick(problem.devices, core.devices),
      shortage,
      obstacles,
      hasNoSet: usableDescriptors(request, budget) === null,
    });
    return {
      text,
      ...core,
      minimal: true,
      shortage: shortage && { kind: shortage.kind, contested: shortage.contested },
      obstacles,
    };
  }

  private giveUp(device: number, { name }: DeviceRequest): Explanation {
    const text = this.solution.optimal
      ? `${name} does not fit beside the other devices; the work budget ran out before the cause was found`
      : `${name} found no room before the work budget ran out`;
    return {
      text,
      devices: [device],
      reservations: [],
      minimal: false,
      shortage: null,
      obstacles: [],
    };
  }
}
