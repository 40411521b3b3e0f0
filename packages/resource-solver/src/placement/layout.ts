import type { Budget } from "../budget.js";
import { NOWHERE, type Need } from "../model/need.js";
import { clearOf, hasAliases, type Span } from "../rules/overlap.js";

/** Longer chains of displaced ranges could overflow the call stack. */
const MAX_CHAIN = 500;

/** A need and its present start. While that is NOWHERE, it conflicts with nothing. */
export class Spot implements Span {
  start: number = NOWHERE;
  end: number = NOWHERE;
  aliased = false;
  readonly ignoresAliases = false;
  readonly shareable: boolean;
  readonly device: number;
  readonly need: Need;
  /** The last insertion that displaced it. */
  displacedIn = 0;

  constructor(need: Need) {
    this.shareable = need.shareable;
    this.device = need.device;
    this.need = need;
  }

  moveTo(start: number): void {
    const placed = start !== NOWHERE;
    this.start = start;
    this.end = placed ? start + this.need.size : NOWHERE;
    this.aliased = placed && hasAliases(this.need, start);
  }
}

/** A spot, and where it was before. */
interface Move {
  readonly spot: Spot;
  readonly start: number;
}

/**
 * Needs of one kind, placed without conflict. A new need takes its first free start, as in Linux,
 * or else displaces other needs, which are then placed in the same way. For IRQs and DMA channels
 * that is bipartite matching by augmenting paths, and fails only if no layout exists. For ranges it
 * can miss a layout, though rarely, and then the exhaustive search takes over.
 */
export class Layout {
  readonly spots: Spot[] = [];
  private readonly budget: Budget;
  private insertion = 0;
  private undo: Move[] = [];
  private stuck: Need[] = [];

  constructor(budget: Budget) {
    this.budget = budget;
  }

  put(need: Need, start: number): void {
    const spot = new Spot(need);
    spot.moveTo(start);
    this.spots.push(spot);
  }

  /** Adds a need if it fits without moving anything. */
  fit(need: Need): boolean {
    const start = need.firstClearOf(this.spots, this.budget);
    if (start !== NOWHERE) this.put(need, start);
    return start !== NOWHERE;
  }

  /** Adds a need and returns null, or changes nothing and returns the needs that found no room. */
  insert(need: Need): Need[] | null {
    const spot = new Spot(need);
    spot.displacedIn = ++this.insertion;
    this.spots.push(spot);
    this.undo = [];
    this.stuck = [];
    if (this.findPlace(spot, 0)) return null;
    this.spots.pop();
    return this.stuck;
  }

  /** Like `insert`, but also changes nothing and returns false if the budget runs out. */
  tryInsert(need: Need): boolean {
    const stuck = this.budget.attempt(() => this.insert(need));
    if (stuck !== undefined) return stuck === null;
    this.rollBack(0);
    this.spots.pop();
    return false;
  }

  /** Puts a need in the place of one that is there. If that fails, nothing changes. */
  tryReplace(old: Need, need: Need): boolean {
    const removed = this.spots.splice(
      this.spots.findIndex((spot) => spot.need === old),
      1,
    );
    if (this.tryInsert(need)) return true;
    this.spots.push(...removed);
    return false;
  }

  /** Takes out the needs of the device that was added last. */
  removeLast(device: number): void {
    while (this.spots.at(-1)?.device === device) this.spots.pop();
  }

  private findPlace(spot: Spot, depth: number): boolean {
    const { need } = spot;
    const free = need.firstClearOf(this.spots, this.budget);
    if (free !== NOWHERE) {
      this.move(spot, free);
      return true;
    }
    let start = depth < MAX_CHAIN ? need.first : NOWHERE;
    while (start !== NOWHERE) {
      this.budget.spend(this.spots.length + 10);
      const inTheWay: Spot[] = [];
      let next = need.last + 1;
      for (let at = 0; at < this.spots.length; at++) {
        const other = this.spots[at] as Spot;
        const clear = clearOf(need, start, other);
        if (clear === start) continue;
        inTheWay.push(other);
        next = Math.min(next, clear);
      }
      if (this.displace(inTheWay, spot, start, depth)) return true;
      start = need.startFrom(next, this.budget);
    }
    this.stuck.push(need);
    return false;
  }

  private displace(others: readonly Spot[], spot: Spot, start: number, depth: number): boolean {
    // Displacing each spot once per insertion keeps the work polynomial.
    if (others.some((other) => other.displacedIn === this.insertion)) return false;
    const mark = this.undo.length;
    for (let at = 0; at < others.length; at++) {
      const other = others[at] as Spot;
      other.displacedIn = this.insertion;
      this.move(other, NOWHERE);
    }
    this.move(spot, start);
    let placed = 0;
    while (placed < others.length && this.findPlace(others[placed] as Spot, depth + 1)) placed++;
    if (placed === others.length) return true;
    this.rollBack(mark);
    return false;
  }

  private rollBack(mark: number): void {
    while (this.undo.length > mark) {
      const { spot, start } = this.undo.pop() as Move;
      spot.moveTo(start);
    }
  }

  private move(spot: Spot, start: number): void {
    this.undo.push({ spot, start: spot.start });
    spot.moveTo(start);
  }
}
