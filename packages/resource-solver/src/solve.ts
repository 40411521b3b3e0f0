import type { Resource } from "@plugbus/pnp-format";
import { Budget, DEFAULT_BUDGET } from "./budget.js";
import { bestEffort } from "./greedy.js";
import { Model } from "./model/model.js";
import { valueAt } from "./model/positions.js";
import type { Layout, Spot } from "./placement/layout.js";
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
  return {
    assignments: assignmentsOf(problem.devices.length, arrangement),
    optimal: arrangement === best,
    work: reading.spent + budget.spent,
  };
}

function assignmentsOf(count: number, { selection, layouts }: Arrangement): (Assignment | null)[] {
  const values: (Resource | null)[][] = [];
  for (let device = 0; device < count; device++) {
    const choice = selection[device];
    values.push(new Array<Resource | null>(choice?.descriptors.length ?? 0).fill(null));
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
