import type { Budget } from "./budget.js";
import type { ByKind, Model, Selection } from "./model/model.js";
import type { Layout } from "./placement/layout.js";
import { place } from "./placement/place.js";
import type { Selector } from "./selection/selector.js";

/** A choice for each device, and values for all that those need. */
export interface Arrangement {
  readonly selection: Selection;
  readonly layouts: ByKind<Layout>;
}

/**
 * Takes the best selection of sets under what is known, and tries to give it values. A failure
 * yields constraints that every valid plan keeps and this selection breaks. So the first selection
 * that does get values is the best there is. Null if the selector's goal cannot be met.
 */
export function search(model: Model, selector: Selector, budget: Budget): Arrangement | null {
  const { selection } = selector;
  for (;;) {
    const { layouts, broken } = place(model, selection, budget);
    if (broken.length === 0) return { selection, layouts };
    if (!selector.learn(broken)) return null;
  }
}

/** The same by branch and cut: one search that adds cuts as it goes, for problems that need much branching. */
export function searchAtOnce(model: Model, selector: Selector, budget: Budget): Arrangement | null {
  if (!selector.settle((selection) => place(model, selection, budget).broken)) return null;
  return search(model, selector, budget);
}
