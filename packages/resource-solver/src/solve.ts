import { descriptorsOfSet, type Resource } from "@plugbus/pnp-format";
import { Budget, DEFAULT_BUDGET } from "./budget.js";
import { bestEffort } from "./greedy.js";
import { Model } from "./model/model.js";
import { valueAt } from "./model/need.js";
import { KINDS } from "./model/pins.js";
import type { Assignment, Problem, Solution, SolveOptions } from "./problem.js";
import { search, type Arrangement } from "./search.js";
import { Selector } from "./selection/selector.js";

/**
 * Finds the best conflict-free settings: the most required devices, then the most devices, then the
 * fewest moved from their present values, then the least sum of set priorities. Ties lean to earlier
 * devices, earlier sets and the values that Linux would pick.
 */
export function solve(problem: Problem, options: SolveOptions = {}): Solution {
  // Reading the problem has a budget of its own, so that even a budget of 0 gives a fair plan.
  const reading = new Budget(Math.max(DEFAULT_BUDGET, options.budget ?? 0));
  const model = new Model(problem.reservations, reading);
  reading.attempt(() => {
    for (const device of problem.devices) model.add(device);
  });

  const budget = new Budget(options.budget);
  const selector = new Selector(model, "best", budget);
  const isComplete = model.devices.length === problem.devices.length;
  const best = isComplete ? budget.attempt(() => search(model, selector, budget)) : undefined;
  const arrangement = best ?? bestEffort(model, selector.selection);
  for (const choice of arrangement.selection) {
    for (const need of choice?.optionalIrqs ?? []) arrangement.layouts.irq.tryInsert(need);
  }
  return {
    assignments: assignmentsOf(problem, arrangement),
    optimal: arrangement === best,
    work: reading.spent + budget.spent,
  };
}

function assignmentsOf(
  problem: Problem,
  { selection, layouts }: Arrangement,
): (Assignment | null)[] {
  const chosen = problem.devices.map(({ options }, device) => {
    const choice = selection[device];
    if (!choice) return null;
    const descriptors = descriptorsOfSet(options, choice.set);
    return { set: choice.set, descriptors, values: descriptors.map((): Resource | null => null) };
  });
  for (const kind of KINDS) {
    for (const { need, start } of layouts[kind].spots) {
      const values = chosen[need.device]?.values;
      if (values) values[need.index] = { kind, start: valueAt(kind, start), size: need.size };
    }
  }
  return chosen.map((one) => {
    if (!one) return null;
    const { set, descriptors, values } = one;
    const resources = values.filter((value) => value !== null);
    return { set, descriptors, values, resources };
  });
}
