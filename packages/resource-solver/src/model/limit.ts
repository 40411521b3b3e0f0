import type { Selection } from "./model.js";

/** A fact about every valid plan: the demands of its choices add up to `capacity` at most. */
export interface Limit {
  readonly capacity: number;
  /** By choice id. */
  readonly demands: readonly number[];
}

/** Every valid plan keeps at least one of these limits. Nearly always there is just one. */
export type Constraint = readonly Limit[];

export function exceeds(selection: Selection, limit: Limit): boolean {
  let total = 0;
  for (let device = 0; device < selection.length; device++) {
    const choice = selection[device];
    if (choice) total += limit.demands[choice.id] ?? 0;
  }
  return total > limit.capacity;
}
