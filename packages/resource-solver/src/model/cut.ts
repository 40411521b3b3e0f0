import type { Selection } from "./model.js";

/** A cutting plane: in every valid plan, the demands of the choices add up to `capacity` at most. */
export interface Cut {
  readonly capacity: number;
  /** By choice id. */
  readonly demands: readonly number[];
}

/**
 * A disjunction: every valid plan satisfies at least one of these cuts. Nearly always there is just
 * one.
 */
export type Constraint = readonly Cut[];

export function exceeds(selection: Selection, cut: Cut): boolean {
  let total = 0;
  for (let device = 0; device < selection.length; device++) {
    const choice = selection[device];
    if (choice) total += cut.demands[choice.id] ?? 0;
  }
  return total > cut.capacity;
}
