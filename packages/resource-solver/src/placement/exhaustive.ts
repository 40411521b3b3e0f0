import type { Budget } from "../budget.js";
import { NOWHERE, type Need } from "../model/need.js";
import { clearOf } from "../rules/overlap.js";
import { Spot } from "./layout.js";

/** A deeper search could overflow the call stack. */
const MAX_DEPTH = 2000;

export type Outcome =
  | { readonly fits: true; readonly spots: readonly Spot[] }
  | { readonly fits: false; readonly conflict: readonly Need[] };

/** A spot whose start only increases during the search, and stays below its ceiling. */
class RisingSpot extends Spot {
  ceiling = Infinity;
  /** Needs of one shape are interchangeable, so they are tried in one order only. */
  readonly shape: number;

  constructor(need: Need, shape: number) {
    super(need);
    this.shape = shape;
    this.moveTo(need.first);
  }

  /** Its own start if it is clear of the earlier spot; otherwise the lowest start that might be. */
  startBeside(earlier: RisingSpot): number {
    const isOutOfOrder =
      this.shape === earlier.shape && !this.shareable && this.start < earlier.end;
    return isOutOfOrder ? earlier.end : clearOf(this.need, this.start, earlier);
  }
}

/**
 * Decides for certain whether needs fit together. All begin at their lowest start, and of two that
 * conflict one has to move past the other, so the work does not grow with the number of starts.
 */
export function placeExhaustively(
  needs: readonly Need[],
  shapeOf: (need: Need) => string,
  budget: Budget,
): Outcome {
  const shapes = needs.map(shapeOf);
  const spots = needs.map((need) => new RisingSpot(need, shapes.indexOf(shapeOf(need))));

  /** Returns null on success, or spots that cannot all fit from where they are now. */
  function separate(depth: number): Set<Spot> | null {
    if (depth > MAX_DEPTH) budget.giveUp();
    budget.spend(spots.length ** 2 + 50);
    const pair = findConflict(spots);
    if (!pair) return null;
    const [earlier, later] = pair;
    const past = later.startBeside(earlier);
    const first = tryFrom(later, past, depth);
    // Backjump: if the moved spot is not part of the failure, the other branch would fail in the
    // same way.
    if (!first?.has(later)) return first;
    first.add(earlier);
    if (earlier.shape === later.shape) return first;

    const { ceiling } = later;
    later.ceiling = Math.min(ceiling, past);
    const second = tryFrom(earlier, clearOf(earlier.need, earlier.start, later), depth);
    later.ceiling = ceiling;
    if (!second || !(second.has(earlier) || second.has(later))) return second;
    for (const spot of second) first.add(spot);
    return first;
  }

  function tryFrom(spot: RisingSpot, from: number, depth: number): Set<Spot> | null {
    const { need, start } = spot;
    const next = need.startFrom(from, budget);
    if (next === NOWHERE || next >= spot.ceiling) return new Set([spot]);
    spot.moveTo(next);
    const conflict = separate(depth + 1);
    if (conflict) spot.moveTo(start);
    return conflict;
  }

  const conflict = separate(0);
  if (!conflict) return { fits: true, spots };
  return { fits: false, conflict: [...conflict].map((spot) => spot.need) };
}

function findConflict(
  spots: readonly RisingSpot[],
): [earlier: RisingSpot, later: RisingSpot] | null {
  for (const later of spots) {
    for (const earlier of spots) {
      if (earlier === later) break;
      if (later.startBeside(earlier) !== later.start) return [earlier, later];
    }
  }
  return null;
}
