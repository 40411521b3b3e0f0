import type { Budget } from "../budget.js";
import type { Limit } from "../model/limit.js";
import type { Choice, Device, Model, Selection } from "../model/model.js";

/** The best plan, or any plan that leaves no device out. */
export type Goal = "best" | "all";

/** In breaking ties, being left out counts as a set this far down the list. */
const LEFT_OUT_RANK = 100;

/** A variable that is 1 if a device gives up its best choice for this one. */
export interface Column {
  readonly device: number;
  readonly required: boolean;
  readonly best: Choice;
  /** Null leaves the device out. */
  readonly choice: Choice | null;
  /** How far down the device's list it is. */
  readonly rank: number;
}

export interface Row {
  readonly coefficients: readonly number[];
  readonly bound: number;
}

/** What a plan is judged by, the least important first. */
const CRITERIA: readonly ((column: Column) => number)[] = [
  ({ best, choice }) => (choice?.priority ?? 0) - best.priority,
  ({ best, choice }) => Number(choice?.moves ?? false) - Number(best.moves),
  ({ choice }) => Number(choice === null),
  ({ choice, required }) => Number(choice === null && required),
];

/** The choices of some devices as an integer program, in which all zeros is the ideal plan. */
export class Program {
  /** The columns of one device are next to each other. */
  readonly columns: Column[] = [];
  /** For each criterion, the most important first, what each column adds to it. */
  readonly criteria: number[][] = [];
  readonly costs: number[];
  private readonly bests: Choice[] = [];
  private readonly weights: number[] = [];

  constructor(
    model: Model,
    devices: readonly number[],
    limits: readonly Limit[],
    goal: Goal,
    budget: Budget,
  ) {
    for (const index of devices) {
      const device = model.devices[index];
      if (!device) continue;
      budget.spend(device.choices.length ** 2 * limits.length + 50);
      this.addColumns(device, limits, goal);
    }
    this.costs = this.columns.map(() => 0);
    if (goal === "best") this.weighCriteria();
  }

  get deviceCount(): number {
    return this.bests.length;
  }

  /** What a selection costs, by the same measure as `costs`. */
  costOf(selection: Selection, model: Model): number {
    let cost = 0;
    for (const best of this.bests) {
      const { device } = best;
      const required = model.devices[device]?.required ?? false;
      const column = { device, required, best, choice: selection[device] ?? null, rank: 0 };
      this.weights.forEach((weight, at) => (cost += weight * (CRITERIA[at]?.(column) ?? 0)));
    }
    return cost;
  }

  rowOf({ demands, capacity }: Limit): Row {
    let bound = capacity;
    for (const best of this.bests) bound -= demands[best.id] ?? 0;
    const coefficients = this.columns.map(
      ({ best, choice }) => (choice ? (demands[choice.id] ?? 0) : 0) - (demands[best.id] ?? 0),
    );
    return { coefficients, bound };
  }

  /** A device takes one of its columns at most. */
  deviceRows(): Row[] {
    return this.bests.map((best) => ({
      coefficients: this.columns.map((column) => (column.best === best ? 1 : 0)),
      bound: 1,
    }));
  }

  /** What decides between plans of equal cost: earlier devices come first, then earlier sets. */
  leanings(): number[] {
    const count = this.bests.length;
    let weight = count + 1;
    let device = -1;
    return this.columns.map((column, index) => {
      if (column.device !== device) weight--;
      device = column.device;
      // Exact ties between columns would let the simplex method go round in circles.
      const jitter = ((index * index * 0.618034) % 1) / 64;
      return weight * (column.choice ? column.rank : LEFT_OUT_RANK) + jitter;
    });
  }

  private addColumns({ choices, required }: Device, limits: readonly Limit[], goal: Goal): void {
    const [best] = choices;
    if (!best) return;
    const { device } = best;
    this.bests.push(best);
    const kept = [best];
    choices.forEach((choice, rank) => {
      if (kept.some((better) => demandsNoMore(better, choice, limits))) return;
      kept.push(choice);
      this.columns.push({ device, required, best, choice, rank });
    });
    // Nothing is gained by leaving out a device that has a choice which is in no one's way.
    const mayGo = goal === "best" && !kept.some((choice) => demandsNoMore(choice, null, limits));
    if (mayGo) this.columns.push({ device, required, best, choice: null, rank: 0 });
  }

  /** Each criterion weighs more than the lesser ones can differ by in all. */
  private weighCriteria(): void {
    let weight = 1;
    const { columns, costs } = this;
    for (const criterion of CRITERIA) {
      this.weights.push(weight);
      const amounts: number[] = [];
      let lowest = 0;
      let highest = 0;
      for (const column of columns) {
        const amount = criterion(column);
        if (amount !== 0) costs[amounts.length] = (costs[amounts.length] ?? 0) + weight * amount;
        if (amount < lowest) lowest = amount;
        if (amount > highest) highest = amount;
        amounts.push(amount);
      }
      if (highest === lowest) continue;
      this.criteria.unshift(amounts);
      weight *= (highest - lowest) * this.bests.length + 1;
    }
  }
}

function demandsNoMore(choice: Choice, other: Choice | null, limits: readonly Limit[]): boolean {
  for (const { demands } of limits) {
    if ((demands[choice.id] ?? 0) > (other ? (demands[other.id] ?? 0) : 0)) return false;
  }
  return true;
}
