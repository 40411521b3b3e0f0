import type { Resource } from "@plugbus/pnp-format";
import { Budget, DEFAULT_BUDGET } from "./budget.js";
import { bestEffort, type Attempt } from "./greedy.js";
import { ModelBuilder, type Grain, type Model } from "./model/model.js";
import { valueAt } from "./model/positions.js";
import type { Layout, Spot } from "./placement/layout.js";
import type { Assignment, Problem, Solution, SolveOptions } from "./problem.js";
import { search, searchAtOnce, type Arrangement } from "./search.js";
import { Selector } from "./selection/selector.js";

/** One way to search. */
export interface Stage {
  readonly grain: Grain;
  readonly run: typeof search;
  /** How much it may use of the budget that is left. */
  readonly allowance: (left: number) => number;
}

/** More than fifty real cards need. */
const FIRST_TRY = 5_000_000;

/**
 * Choosing among sets is quickest for real cards, however many. Where ranges of mixed sizes crowd
 * each other it stalls, and choosing among starts does far better. Which case it is only shows by
 * trying, so they take turns.
 */
const STAGES: readonly Stage[] = [
  { grain: "set", run: search, allowance: (left) => Math.min(left, FIRST_TRY) },
  { grain: "starts", run: searchAtOnce, allowance: (left) => 0.7 * left },
  { grain: "set", run: search, allowance: (left) => left },
];

/**
 * Finds the best conflict-free settings: the most required devices, then the most devices, then the
 * fewest moved from their present values, then the least sum of set priorities. Ties lean to earlier
 * devices, earlier sets and the values that Linux would pick.
 */
export function solve(problem: Problem, options: SolveOptions = {}): Solution {
  return solveInStages(problem, options.budget ?? DEFAULT_BUDGET, STAGES);
}

export function solveInStages(problem: Problem, limit: number, stages: readonly Stage[]): Solution {
  // Reading the problem has a budget of its own, so that even a budget of 0 gives a fair plan.
  const reading = new Budget(Math.max(DEFAULT_BUDGET, limit));
  const bySet = modelOf(problem, "set", reading);
  const count = problem.devices.length;
  const attempts: Attempt[] = [];
  let best: Arrangement | null | undefined;
  let spent = 0;
  for (let at = 0; at < stages.length && !best && spent <= limit; at++) {
    const { grain, run, allowance } = stages[at] as Stage;
    const budget = new Budget(allowance(limit - spent));
    const model = grain === "set" ? bySet : modelOf(problem, grain, budget);
    if (model.devices.length === count) {
      const selector = new Selector(model, "best", budget);
      best = budget.attempt(() => run(model, selector, budget));
      attempts.push({ model, selection: selector.selection });
    }
    // Its layouts have yet to take the optional IRQs, for which all that is left may be used.
    if (best) budget.limit = limit - spent;
    spent += budget.spent;
  }
  return {
    assignments: assignmentsOf(count, best ?? bestEffort(bySet, attempts)),
    optimal: Boolean(best),
    work: reading.spent + spent,
  };
}

/** It lacks the last devices if the budget runs out. */
function modelOf({ devices, reservations }: Problem, grain: Grain, budget: Budget): Model {
  const model = new ModelBuilder(reservations, budget, grain);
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
