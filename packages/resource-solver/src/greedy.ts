import { Budget } from "./budget.js";
import type { ByKind, Choice, Model, Selection } from "./model/model.js";
import { KINDS } from "./model/pins.js";
import type { Layout } from "./placement/layout.js";
import { emptyLayouts } from "./placement/place.js";
import type { Arrangement } from "./search.js";

/** Enough for thousands of devices. Those that it does not reach are left out. */
const GREEDY_BUDGET = 50_000_000;

/** A valid plan for when the search runs out of budget: the better of two quick ones. */
export function bestEffort(model: Model, lastTried: Selection): Arrangement {
  const plain = greedy(model, []);
  const guided = greedy(model, lastTried);
  const guidedScore = score(model, guided.selection);
  const difference = score(model, plain.selection)
    .map((amount, index) => amount - (guidedScore[index] ?? 0))
    .find((amount) => amount !== 0);
  return (difference ?? 0) >= 0 ? plain : guided;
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
    if (!selection[choice.device] && add(choice, layouts)) selection[choice.device] = choice;
  }
  return { selection, layouts };
}

function add(choice: Choice, layouts: ByKind<Layout>): boolean {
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
    -chosen.filter((choice) => choice.moves).length,
    -chosen.reduce((sum, choice) => sum + choice.priority, 0),
  ];
}
