import type { Budget } from "../budget.js";
import type { Constraint, Cut } from "../model/cut.js";
import type { Device, Model, Selection } from "../model/model.js";
import type { Need } from "../model/need.js";
import { hasAliases } from "../rules/overlap.js";
import { findBottleneck, reachesAliases } from "./bottleneck.js";
import { placeExhaustively, type Outcome } from "./exhaustive.js";
import { Layout } from "./layout.js";

type Shapes = ReadonlyMap<Need, string>;

/**
 * Settles the rare case in which needs found no room and yet no bottleneck shows why. Returns a
 * layout of all the needs, or a constraint that the selection violates.
 */
export function placeOrForbid(
  needs: readonly Need[],
  stuck: readonly Need[],
  model: Model,
  selection: Selection,
  budget: Budget,
): Layout | Constraint {
  const shapes = shapesOf(model, budget);
  const hard = new Set(stuck);
  for (;;) {
    const outcome = place([...hard], shapes, budget);
    if (!outcome.fits) {
      const conflict = minimise(outcome.conflict, shapes, budget);
      const bottleneck = findBottleneck(conflict, model, selection, budget);
      return bottleneck ? [bottleneck] : noGoodFor(conflict, shapes, model, budget);
    }
    const layout = new Layout(budget);
    for (const { need, start } of outcome.spots) layout.put(need, start);
    const alsoStuck = insertAll(
      layout,
      needs.filter((need) => !hard.has(need)),
    );
    if (!alsoStuck) return layout;
    for (const need of alsoStuck) hard.add(need);
  }
}

function insertAll(layout: Layout, needs: readonly Need[]): Need[] | null {
  for (const need of needs) {
    const stuck = layout.insert(need);
    if (stuck) return stuck;
  }
  return null;
}

function place(needs: readonly Need[], shapes: Shapes, budget: Budget): Outcome {
  const room = (need: Need): number => (need.last - need.first) / need.size;
  const tightestFirst = needs.toSorted((a, b) => room(a) - room(b));
  return placeExhaustively(tightestFirst, (need) => shapes.get(need) ?? "", budget);
}

function minimise(conflict: readonly Need[], shapes: Shapes, budget: Budget): readonly Need[] {
  let smallest = conflict;
  for (const need of conflict) {
    if (!smallest.includes(need)) continue;
    const others = smallest.filter((other) => other !== need);
    const outcome = place(others, shapes, budget);
    if (!outcome.fits) smallest = outcome.conflict;
  }
  return smallest;
}

/**
 * Gives interchangeable needs the same key. A range that could lie on an alias of its own device
 * gets a key of its own, since that overlap is allowed for it alone.
 */
function shapesOf(model: Model, budget: Budget): Shapes {
  const { shapes } = model;
  if (shapes.size > 0) return shapes;
  budget.spend(100 * model.choices.reduce((count, { needs }) => count + needs.length, 0));
  const isAliased = (need: Need): boolean => hasAliases(need, need.first);
  for (const { id, needs } of model.choices) {
    const meetsItself = needs.some(isAliased) && needs.some(reachesAliases);
    for (const need of needs) {
      const isSpecial = meetsItself && (isAliased(need) || reachesAliases(need));
      // Choices share needs, so a need that gets its own key in one choice keeps it in all.
      if (isSpecial) shapes.set(need, `need ${need.index} of choice ${id}`);
      else if (!shapes.has(need)) shapes.set(need, need.shape());
    }
  }
  return shapes;
}

/**
 * Makes a no-good constraint from a conflict: for at least one of its shapes, a valid plan has
 * fewer needs than the conflict has, whichever devices they belong to.
 */
function noGoodFor(
  conflict: readonly Need[],
  shapes: Shapes,
  model: Model,
  budget: Budget,
): Constraint {
  const involved = new Set(conflict.map((need) => shapes.get(need)));
  budget.spend(involved.size * shapes.size * 10);
  const cuts = [...involved].map((shape) => {
    const count = (needs: readonly Need[]): number =>
      needs.filter((need) => shapes.get(need) === shape).length;
    return {
      capacity: count(conflict) - 1,
      demands: model.choices.map((choice) => count(choice.needs)),
    };
  });
  return cuts.every((cut) => maxDemand(cut, model) === cut.capacity + 1) ? [sumOf(cuts)] : cuts;
}

function maxDemand({ demands }: Cut, model: Model): number {
  const mostOf = ({ choices }: Device): number =>
    choices.reduce((most, { id }) => Math.max(most, demands[id] ?? 0), 0);
  return model.devices.reduce((sum, device) => sum + mostOf(device), 0);
}

/** If no cut can be exceeded by more than 1, their disjunction equals their sum, which is a stronger bound. */
function sumOf(cuts: readonly Cut[]): Cut {
  return cuts.reduce((sum, { capacity, demands }) => ({
    capacity: sum.capacity + capacity + 1,
    demands: sum.demands.map((demand, id) => demand + (demands[id] ?? 0)),
  }));
}
