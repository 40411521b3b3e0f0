import type { Budget } from "./budget.js";
import type { ByKind, Model, Selection } from "./model/model.js";
import type { Layout } from "./placement/layout.js";
import { place } from "./placement/place.js";
import type { Selector } from "./selection/selector.js";

/** A choice for each device, and a value for each need of those choices. */
export interface Arrangement {
  readonly selection: Selection;
  readonly layouts: ByKind<Layout>;
}

/**
 * Takes the best selection of sets under the constraints learnt so far, and tries to place its
 * needs. A failure yields constraints that every valid plan satisfies and this selection violates,
 * so the first selection that can be placed is optimal. Returns null if the selector's goal cannot
 * be met.
 */
export function search(model: Model, selector: Selector, budget: Budget): Arrangement | null {
  const { selection } = selector;
  for (;;) {
    const { layouts, violated } = place(model, selection, budget);
    if (violated.length === 0) return { selection, layouts };
    if (!selector.learn(violated)) return null;
  }
}

/**
 * Finds the same result as `search` in a single branch-and-bound tree, adding cuts as it goes. This
 * is faster for problems that need much branching.
 */
export function branchAndCut(model: Model, selector: Selector, budget: Budget): Arrangement | null {
  if (!selector.selectByBranchAndCut((selection) => place(model, selection, budget).violated))
    return null;
  return search(model, selector, budget);
}
