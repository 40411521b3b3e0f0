import type { ResourceKind } from "@plugbus/pnp-format";
import type { Budget } from "../budget.js";
import { exceeds, type Cut } from "../model/cut.js";
import { ofKind, zeros, type Choice, type Model, type Selection } from "../model/model.js";
import { NOWHERE, type Need } from "../model/need.js";
import { ALIAS_PERIOD, clearOf, hasAliases, spanOf, type Span } from "../rules/overlap.js";

/** Needs with more distinct places than this are taken not to be a bottleneck. */
const MAX_POINTS = 1024;

/**
 * Hall's condition, generalised to ranges. Take a set of points (IRQs, DMA channels or addresses).
 * Each point has at most one owner, so the numbers of points that the needs must cover cannot add
 * up to more than the size of the set.
 */
export interface Bottleneck extends Cut {
  readonly kind: ResourceKind;
  /** In rising order. */
  readonly points: readonly Span[];
}

/** Looks among needs that found no room for a bottleneck whose capacity the selection exceeds. */
export function findBottleneck(
  stuck: readonly Need[],
  model: Model,
  selection: Selection,
  budget: Budget,
): Bottleneck | null {
  for (const shift of aliasShifts(stuck)) {
    const bottleneck = bottleneckAround(stuck, shift, model, budget);
    if (bottleneck && exceeds(selection, bottleneck)) return bottleneck;
  }
  return null;
}

/** The points that some needs of one kind cannot avoid, as a cut; null if there are too many. */
export function bottleneckAround(
  needs: readonly Need[],
  aliasShift: number,
  model: Model,
  budget: Budget,
): Bottleneck | null {
  const kind = needs[0]?.kind;
  const points = pierce(needs, aliasShift, budget);
  if (!kind || !points) return null;
  const demands = demandsOn(points, kind, model, budget);
  return { capacity: points.length, demands, kind, points };
}

export function isBottleneck(cut: Cut): cut is Bottleneck {
  return "points" in cut;
}

/** The fewest of the points that a need covers, wherever it starts. */
export function demandOfNeed(need: Need, points: readonly Span[], budget: Budget): number {
  if (need.shareable || points.length === 0) return 0;
  if (need.listed) return areAllAmong(need.listed, points) ? 1 : 0;
  if (need.first > (points[points.length - 1] as Span).start) return 0;
  if (!need.tenBit && need.first + need.size <= (points[0] as Span).start) return 0;
  let fewest = points.length;
  for (let start = need.first; start !== NOWHERE;) {
    budget.spend(points.length + 1);
    let covered = 0;
    let next = need.last + 1;
    for (let at = 0; at < points.length; at++) {
      const clear = clearOf(need, start, points[at] as Span);
      if (clear === start) continue;
      covered++;
      if (clear < next) next = clear;
    }
    if (covered === 0) return 0;
    if (covered < fewest) fewest = covered;
    start = need.startFrom(next, budget);
  }
  return fewest;
}

export function reachesAliases(need: Need): boolean {
  return need.kind === "io" && need.last + need.size > ALIAS_PERIOD;
}

/** Both lists are in rising order. */
function areAllAmong(positions: readonly number[], points: readonly Span[]): boolean {
  let found = 0;
  for (let at = 0; at < points.length && found < positions.length; at++) {
    if ((points[at] as Span).start === positions[found]) found++;
  }
  return found === positions.length;
}

/** For each choice, the fewest of the points that it covers. */
function demandsOn(
  points: readonly Span[],
  kind: ResourceKind,
  model: Model,
  budget: Budget,
): number[] {
  const needs = ofKind(model.needs, kind);
  budget.spend(5 * model.choices.length + needs.length * (points.length + 1));
  const byNeed = zeros(model.needCount);
  const byDevice = zeros(model.devices.length);
  for (let at = 0; at < needs.length; at++) {
    const need = needs[at] as Need;
    const demand = demandOfNeed(need, points, budget);
    byNeed[need.id] = demand;
    if (demand > 0) byDevice[need.device] = demand;
  }
  const demands = zeros(model.choices.length);
  for (let id = 0; id < demands.length; id++) {
    const choice = model.choices[id] as Choice;
    if (byDevice[choice.device] === 0) continue;
    budget.spend(choice.needs.length);
    demands[id] = demandOf(choice, byNeed);
  }
  return demands;
}

/** A device may lie on its own alias, so its aliased and its high ranges are not added together. */
function demandOf({ needs }: Choice, byNeed: readonly number[]): number {
  let withoutHigh = 0;
  let withoutAliased = 0;
  let largest = 0;
  for (let at = 0; at < needs.length; at++) {
    const need = needs[at] as Need;
    const demand = byNeed[need.id] as number;
    if (demand === 0) continue;
    if (!reachesAliases(need)) withoutHigh += demand;
    if (!hasAliases(need, need.first)) withoutAliased += demand;
    largest = Math.max(largest, demand);
  }
  return Math.max(withoutHigh, withoutAliased, largest);
}

/** Where to look at the 10-bit ranges: in place, and at each alias that a high range starts in. */
function aliasShifts(needs: readonly Need[]): number[] {
  const shifts = [0];
  if (!needs.some((need) => need.tenBit)) return shifts;
  for (const need of needs) {
    const shift = need.first - (need.first % ALIAS_PERIOD);
    if (!shifts.includes(shift)) shifts.push(shift);
  }
  return shifts.reverse();
}

/** The lowest start of a need that covers no point yet. */
interface Cursor {
  readonly need: Need;
  readonly shift: number;
  start: number;
}

/**
 * A smallest piercing set: points such that every need covers one, wherever it starts. Null if it
 * would take too many points.
 */
function pierce(needs: readonly Need[], aliasShift: number, budget: Budget): Span[] | null {
  const cursors: Cursor[] = [];
  for (let at = 0; at < needs.length; at++) {
    const need = needs[at] as Need;
    cursors.push({ need, start: need.first, shift: hasAliases(need, need.last) ? aliasShift : 0 });
  }
  const points: Span[] = [];
  while (points.length <= MAX_POINTS) {
    budget.spend(2 * cursors.length);
    let end = NOWHERE;
    for (let at = 0; at < cursors.length; at++) {
      const { need, start, shift } = cursors[at] as Cursor;
      if (start === NOWHERE) continue;
      if (end === NOWHERE || start + shift + need.size < end) end = start + shift + need.size;
    }
    if (end === NOWHERE) return points;
    points.push(spanOf({ kind: "io", start: end - 1, size: 1 }));
    for (let at = 0; at < cursors.length; at++) {
      const cursor = cursors[at] as Cursor;
      const { need, start } = cursor;
      if (start === NOWHERE) continue;
      // A 10-bit range may be pierced in place, by a point that was picked for another need.
      if (need.tenBit) cursor.start = need.firstClearOf(points, budget, start);
      else if (start < end) cursor.start = need.startFrom(end, budget);
    }
  }
  return null;
}
