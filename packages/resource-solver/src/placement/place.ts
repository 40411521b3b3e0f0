import type { ResourceKind } from "@plugbus/pnp-format";
import type { Budget } from "../budget.js";
import type { Constraint } from "../model/cut.js";
import { byKind, ofKind, type ByKind, type Model, type Selection } from "../model/model.js";
import type { Need } from "../model/need.js";
import { KINDS } from "../model/pins.js";
import { demandOfNeed, findBottleneck, type Bottleneck } from "./bottleneck.js";
import { Layout } from "./layout.js";
import { placeOrForbid } from "./exhaustive-fallback.js";

export interface Placement {
  /** Complete only if no constraint is violated. */
  readonly layouts: ByKind<Layout>;
  /** Why the selection does not fit. */
  readonly violated: readonly Constraint[];
}

export function emptyLayouts(budget: Budget): ByKind<Layout> {
  const layout = (): Layout => new Layout(budget);
  return { io: layout(), mem: layout(), irq: layout(), dma: layout() };
}

/** Finds values for the needs of a selection, or constraints that rule the selection out. */
export function place(model: Model, selection: Selection, budget: Budget): Placement {
  const layouts = emptyLayouts(budget);
  const needs = needsOf(selection);
  const violated: Constraint[] = [];
  let unexplained: Map<ResourceKind, Need[]> | undefined;
  for (let at = 0; at < KINDS.length; at++) {
    const kind = KINDS[at] as ResourceKind;
    const layout = ofKind(layouts, kind);
    const bottlenecks: Bottleneck[] = [];
    const ofThisKind = ofKind(needs, kind);
    for (let index = 0; index < ofThisKind.length; index++) {
      const need = ofThisKind[index] as Need;
      if (layout.fit(need) || isExplained(need, bottlenecks, budget)) continue;
      const stuck = layout.insert(need);
      if (!stuck) continue;
      const bottleneck = findBottleneck(stuck, model, selection, budget);
      if (bottleneck) {
        bottlenecks.push(bottleneck);
        violated.push([bottleneck]);
      } else if (!unexplained?.has(kind)) {
        (unexplained ??= new Map()).set(kind, stuck);
      }
    }
  }
  if (violated.length > 0 || !unexplained) return { layouts, violated };

  for (const [kind, stuck] of unexplained) {
    const result = placeOrForbid(needs[kind], stuck, model, selection, budget);
    if (!(result instanceof Layout)) return { layouts, violated: [result] };
    layouts[kind] = result;
  }
  return { layouts, violated };
}

function needsOf(selection: Selection): ByKind<Need[]> {
  const all = byKind<Need>();
  for (let device = 0; device < selection.length; device++) {
    const choice = selection[device];
    if (!choice) continue;
    for (let at = 0; at < choice.needs.length; at++) {
      const need = choice.needs[at] as Need;
      ofKind(all, need.kind).push(need);
    }
  }
  return all;
}

/** Whether a bottleneck that is known already accounts for a need finding no room. */
function isExplained(need: Need, bottlenecks: readonly Bottleneck[], budget: Budget): boolean {
  return bottlenecks.some(({ points }) => demandOfNeed(need, points, budget) > 0);
}
