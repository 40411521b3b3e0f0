import type { Resource, ResourceKind } from "@plugbus/pnp-format";
import type { Budget } from "../budget.js";
import type { Model } from "../model/model.js";
import type { Need } from "../model/need.js";
import { valueAt } from "../model/positions.js";
import {
  bottleneckAround,
  demandOfNeed,
  isBottleneck,
  type Bottleneck,
} from "../placement/bottleneck.js";
import { search } from "../search.js";
import { Selector } from "../selection/selector.js";
import type { Shortage } from "./types.js";

export interface CountedShortage extends Shortage {
  /** For IRQs and DMA: how many each device needs at least. */
  readonly demands: readonly number[];
  /** All the devices need exactly the same resource. */
  readonly isExact: boolean;
}

/**
 * A bottleneck whose capacity the devices exceed whichever sets they take; null if there is none.
 */
export function findShortage(model: Model, budget: Budget): CountedShortage | null {
  if (model.devices.some((device) => device.choices.length === 0)) return null;
  const selector = new Selector(model, "all", budget);
  search(model, selector, budget);
  const everyLine = (kind: ResourceKind): Bottleneck | null => {
    return bottleneckAround(needsOfKind(model, kind), 0, model, budget);
  };
  const learnt = selector.learnt.flat().filter(isBottleneck);
  for (const bottleneck of [...learnt, everyLine("irq"), everyLine("dma")]) {
    if (!bottleneck) continue;
    const demands = model.devices.map(({ choices }) =>
      choices.reduce((least, { id }) => Math.min(least, bottleneck.demands[id] ?? 0), Infinity),
    );
    if (demands.reduce((sum, demand) => sum + demand, 0) <= bottleneck.capacity) continue;
    return { kind: bottleneck.kind, demands, ...contest(bottleneck, model, budget) };
  }
  return null;
}

function contest(
  { kind, points }: Bottleneck,
  model: Model,
  budget: Budget,
): Pick<CountedShortage, "contested" | "isExact"> {
  if (kind === "irq" || kind === "dma") {
    const values = points.map((point) => valueAt(kind, point.start)).sort((a, b) => a - b);
    const contested = values.map((start) => ({ kind, start, size: 1 }));
    return { contested, isExact: contested.length === 1 };
  }
  const needs = needsOfKind(model, kind).filter((need) => demandOfNeed(need, points, budget) > 0);
  const contested = merge(
    needs.map(({ first, last, size }) => ({ kind, start: first, size: last + size - first })),
  );
  const isExact = contested.length === 1 && needs.every(({ size }) => size === contested[0]?.size);
  return { contested, isExact };
}

function needsOfKind({ choices }: Model, kind: ResourceKind): Need[] {
  return choices.flatMap(({ needs }) => needs.filter((need) => need.kind === kind));
}

function merge(ranges: readonly Resource[]): Resource[] {
  const merged: Resource[] = [];
  for (const range of ranges.toSorted((a, b) => a.start - b.start)) {
    const last = merged.at(-1);
    if (!last || range.start > last.start + last.size) {
      merged.push(range);
      continue;
    }
    const size = Math.max(last.size, range.start + range.size - last.start);
    merged[merged.length - 1] = { ...last, size };
  }
  return merged;
}
