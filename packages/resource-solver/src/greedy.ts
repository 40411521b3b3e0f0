import { Budget } from "./budget.js";
import type { ByKind, Choice, Model, Selection } from "./model/model.js";
import { KINDS } from "./model/pins.js";
import type { Layout } from "./placement/layout.js";
import { emptyLayouts } from "./placement/place.js";
import type { Arrangement } from "./search.js";

/** Enough for thousands of devices. Those that it does not reach are left out. */
const GREEDY_BUDGET = 50_000_000;

/** A valid plan for when the budget has run out. It adds one device at a time, the required ones first. */
export function greedy({ devices }: Model): Arrangement {
  const budget = new Budget(GREEDY_BUDGET);
  const layouts = emptyLayouts(budget);
  const selection: Selection = devices.map(() => null);
  const requiredFirst = devices.toSorted((a, b) => Number(b.required) - Number(a.required));
  for (const choice of requiredFirst.flatMap(({ choices }) => choices)) {
    if (budget.spent > budget.limit) break;
    if (!selection[choice.device] && addChoice(choice, layouts)) selection[choice.device] = choice;
  }
  return { selection, layouts };
}

/** Places all the needs of a choice. If one does not fit, it places none and returns false. */
export function addChoice(choice: Choice, layouts: ByKind<Layout>): boolean {
  const added = choice.needs.every((need) => layouts[need.kind].tryInsert(need));
  if (!added) for (const kind of KINDS) layouts[kind].removeLast(choice.device);
  return added;
}
