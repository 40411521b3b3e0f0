import type { Resource } from "@plugbus/pnp-format";
import { Budget, DEFAULT_BUDGET } from "./budget.js";
import { greedy } from "./greedy.js";
import { ModelBuilder, type Granularity, type Model } from "./model/model.js";
import { valueAt } from "./model/positions.js";
import type { Layout, Spot } from "./placement/layout.js";
import type { Assignment, Problem, Solution, SolveOptions } from "./problem.js";
import { search, branchAndCut, type Arrangement } from "./search.js";
import { Selector } from "./selection/selector.js";

/** One way to search. */
export interface Stage {
  readonly granularity: Granularity;
  readonly run: typeof search;
  /** The stage's share of the remaining budget. */
  readonly allowance: (left: number) => number;
}

/** The budget of the first stage. A machine of a hundred real cards needs less. */
const FIRST_STAGE_BUDGET = 5_000_000;

/**
 * Choosing among sets is quickest for real cards, however many. Where ranges of mixed sizes crowd
 * each other it stalls, and choosing among starts does far better. The two cases cannot be told
 * apart in advance, so the first stage gets a small budget and the second gets the rest.
 */
const STAGES: readonly Stage[] = [
  { granularity: "set", run: search, allowance: (left) => Math.min(left, FIRST_STAGE_BUDGET) },
  { granularity: "starts", run: branchAndCut, allowance: (left) => left },
];

/**
 * Finds the best conflict-free settings: the most required devices, then the most devices, then the
 * fewest parts switched off, the fewest moved from their present values, and the least sum of set
 * priorities. Ties go to earlier devices, earlier sets and the values that Linux would pick.
 */
export function solve(problem: Problem, options: SolveOptions = {}): Solution {
  return solveInStages(problem, options.budget ?? DEFAULT_BUDGET, STAGES);
}

export function solveInStages(problem: Problem, limit: number, stages: readonly Stage[]): Solution {
  // Building the model has its own budget, so that even a budget of 0 gives a greedy plan.
  const reading = new Budget(Math.max(DEFAULT_BUDGET, limit));
  const bySet = modelOf(problem, "set", reading);
  const count = problem.devices.length;
  let best: Arrangement | null | undefined;
  let spent = 0;
  for (let at = 0; at < stages.length && !best && spent <= limit; at++) {
    const { granularity, run, allowance } = stages[at] as Stage;
    const budget = new Budget(allowance(limit - spent));
    const model = granularity === "set" ? bySet : modelOf(problem, granularity, budget);
    if (model.devices.length === count) {
      const selector = new Selector(model, "best", budget);
      best = budget.attempt(() => run(model, selector, budget));
    }
    // The optional IRQs are placed afterwards, and may use the rest of the budget.
    if (best) budget.limit = limit - spent;
    spent += budget.spent;
  }
  return {
    assignments: assignmentsOf(count, best ?? greedy(bySet)),
    optimal: Boolean(best),
    work: reading.spent + spent,
  };
}

/** If the budget runs out, the model lacks the last devices. */
function modelOf(
  { devices, reservations }: Problem,
  granularity: Granularity,
  budget: Budget,
): Model {
  const model = new ModelBuilder(reservations, budget, granularity);
  budget.attempt(() => devices.forEach((device) => model.add(device)));
  return model;
}

function assignmentsOf(count: number, { selection, layouts }: Arrangement): (Assignment | null)[] {
  const values: (Resource | null)[][] = [];
  for (let device = 0; device < count; device++) {
    const choice = selection[device];
    values.push(choice?.descriptors.map(() => null) ?? []);
    choice?.optionalIrqs.forEach((need) => layouts.irq.tryInsert(need));
  }
  [layouts.io, layouts.mem, layouts.irq, layouts.dma].forEach((layout) =>
    readValues(layout, values),
  );
  return values.map((own, device) => {
    const choice = selection[device];
    if (!choice) return null;
    const resources = own.filter((value) => value !== null);
    return { set: choice.set, descriptors: choice.descriptors, values: own, resources };
  });
}

function readValues({ spots }: Layout, values: readonly (Resource | null)[][]): void {
  for (let at = 0; at < spots.length; at++) {
    const { need, start } = spots[at] as Spot;
    const { kind, size } = need;
    const own = values[need.device];
    if (own) own[need.index] = { kind, start: valueAt(kind, start), size };
  }
}
