import type { Budget } from "../budget.js";
import { NOWHERE, type Need } from "../model/need.js";
import { clearOf } from "../rules/overlap.js";
import { Spot } from "./layout.js";

/** A deeper search would endanger the stack. */
const MAX_DEPTH = 2000;

export type Outcome =
  | { readonly fits: true; readonly spots: readonly Spot[] }
  | { readonly fits: false; readonly conflict: readonly Need[] };

/**
 * Decides for certain whether needs fit together. All begin at their lowest start, and of two that
 * conflict one has to move past the other, so the work does not grow with the number of starts.
 * Needs of one shape are interchangeable, and are tried in one order only.
 */
export function placeExhaustively(
  needs: readonly Need[],
  shapeOf: (need: Need) => string,
  budget: Budget,
): Outcome {
  const spots = needs.map((need) => new Spot(need));
  const shapes = new Map(spots.map((spot) => [spot, shapeOf(spot.need)]));
  for (const spot of spots) spot.moveTo(spot.need.first);

  /** Returns null on success, or spots that cannot all fit from where they are now. */
  function separate(depth: number): Set<Spot> | null {
    if (depth > MAX_DEPTH) budget.giveUp();
    budget.spend(spots.length ** 2 + 50);
    const pair = findOverlap(spots);
    if (!pair) return null;
    const [earlier, later] = pair;
    const first = tryPast(later, earlier, depth);
    // A failure that the moved spot has no part in would only happen again.
    if (!first?.has(later)) return first;
    if (shapes.get(earlier) === shapes.get(later)) return first.add(earlier);
    const second = tryPast(earlier, later, depth);
    if (!second?.has(earlier)) return second;
    for (const spot of second) first.add(spot);
    return first;
  }

  function tryPast(spot: Spot, other: Spot, depth: number): Set<Spot> | null {
    const { need, start } = spot;
    const next = need.startFrom(clearOf(need, start, other), budget);
    if (next === NOWHERE) return new Set([spot]);
    spot.moveTo(next);
    const conflict = separate(depth + 1);
    if (conflict) spot.moveTo(start);
    return conflict;
  }

  const conflict = separate(0);
  if (!conflict) return { fits: true, spots };
  return { fits: false, conflict: [...conflict].map((spot) => spot.need) };
}

/** Two spots that conflict, in the order of the list. */
function findOverlap(spots: readonly Spot[]): [Spot, Spot] | null {
  for (const later of spots) {
    for (const earlier of spots) {
      if (earlier === later) break;
      if (clearOf(later.need, later.start, earlier) !== later.start) return [earlier, later];
    }
  }
  return null;
}
