import type { ResourceKind } from "@plugbus/pnp-format";
import type { Budget } from "../budget.js";
import type { Constraint } from "../model/limit.js";
import { ofKind, type ByKind, type Model, type Selection } from "../model/model.js";
import type { Need } from "../model/need.js";
import { KINDS } from "../model/pins.js";
import { demandOfNeed, findBottleneck, type Bottleneck } from "./bottleneck.js";
import { Layout } from "./layout.js";
import { untangle } from "./untangle.js";

export interface Placement {
  /** Complete only if nothing is broken. */
  readonly layouts: ByKind<Layout>;
  /** Why the selection does not fit. */
  readonly broken: readonly Constraint[];
}

export function emptyLayouts(budget: Budget): ByKind<Layout> {
  const layout = (): Layout => new Layout(budget);
  return { io: layout(), mem: layout(), irq: layout(), dma: layout() };
}

/** Finds values for the needs of a selection, or constraints that rule the selection out. */
export function place(model: Model, selection: Selection, budget: Budget): Placement {
  const layouts = emptyLayouts(budget);
  const bottlenecks: Bottleneck[] = [];
  const unexplained: { kind: ResourceKind; stuck: Need[] }[] = [];
  for (const kind of KINDS) {
    const layout = layouts[kind];
    for (const need of needsOf(selection, kind)) {
      if (layout.fit(need) || isCaught(need, bottlenecks, budget)) continue;
      const stuck = layout.insert(need);
      if (!stuck) continue;
      const bottleneck = findBottleneck(stuck, model, selection, budget);
      if (bottleneck) bottlenecks.push(bottleneck);
      else unexplained.push({ kind, stuck });
    }
  }
  if (bottlenecks.length > 0) return { layouts, broken: bottlenecks.map((limit) => [limit]) };

  for (const kind of KINDS) {
    const stuck = unexplained.find((failure) => failure.kind === kind)?.stuck;
    if (!stuck) continue;
    const result = untangle(needsOf(selection, kind), stuck, model, selection, budget);
    if (!(result instanceof Layout)) return { layouts, broken: [result] };
    layouts[kind] = result;
  }
  return { layouts, broken: [] };
}

function needsOf(selection: Selection, kind: ResourceKind): Need[] {
  const needs: Need[] = [];
  for (const choice of selection) {
    if (choice) for (const need of ofKind(choice.needs, kind)) needs.push(need);
  }
  return needs;
}

/** Whether a bottleneck that is known already accounts for a need finding no room. */
function isCaught(need: Need, bottlenecks: readonly Bottleneck[], budget: Budget): boolean {
  for (const { kind, points } of bottlenecks) {
    if (kind === need.kind && demandOfNeed(need, points, budget) > 0) return true;
  }
  return false;
}
