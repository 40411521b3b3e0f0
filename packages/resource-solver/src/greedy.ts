import { Budget } from "./budget.js";
import type { ByKind, Choice, Model, Selection } from "./model/model.js";
import { KINDS } from "./model/pins.js";
import type { Layout } from "./placement/layout.js";
import { emptyLayouts } from "./placement/place.js";
import type { Arrangement } from "./search.js";

/** Enough for thousands of devices. Those that it does not reach are left out. */
const GREEDY_BUDGET = 50_000_000;

/** How far a search had got when its budget ran out. */
export interface Attempt {
  readonly model: Model;
  readonly selection: Selection;
}

/** A valid plan for when no search ends: the best of a quick one, and one along each attempt. */
export function bestEffort(model: Model, attempts: readonly Attempt[]): Arrangement {
  let best = greedy(model, []);
  for (const attempt of attempts) {
    const guided = greedy(attempt.model, attempt.selection);
    const toBeat = score(model, best.selection);
    const difference = score(model, guided.selection)
      .map((amount, index) => amount - (toBeat[index] ?? 0))
      .find((amount) => amount !== 0);
    if ((difference ?? 0) > 0) best = guided;
  }
  return best;
}

/** Adds one device at a time: the required ones first, and within those the hinted choices. */
function greedy(model: Model, hints: Selection): Arrangement {
  const budget = new Budget(GREEDY_BUDGET);
  const layouts = emptyLayouts(budget);
  const selection: Selection = model.devices.map(() => null);
  const candidates = [true, false].flatMap((required) =>
    [...hints, ...model.devices.flatMap((device) => device.choices)].filter(
      (choice): choice is Choice => !!choice && model.devices[choice.device]?.required === required,
    ),
  );
  for (const choice of candidates) {
    if (budget.spent > budget.limit) break;
    if (!selection[choice.device] && addChoice(choice, layouts)) selection[choice.device] = choice;
  }
  return { selection, layouts };
}

/** Gives the needs of a choice values, or leaves its device out of the layouts. */
export function addChoice(choice: Choice, layouts: ByKind<Layout>): boolean {
  const added = choice.needs.every((need) => layouts[need.kind].tryInsert(need));
  if (!added) for (const kind of KINDS) layouts[kind].removeLast(choice.device);
  return added;
}

/** The criteria of a plan, the most important first; more is better. */
function score(model: Model, selection: Selection): number[] {
  const chosen = selection.filter((choice) => choice !== null);
  return [
    chosen.filter((choice) => model.devices[choice.device]?.required).length,
    chosen.length,
    -chosen.reduce((sum, choice) => sum + choice.partsOff, 0),
    -chosen.filter((choice) => choice.moves).length,
    -chosen.reduce((sum, choice) => sum + choice.priority, 0),
  ];
}
