import type { Budget } from "../budget.js";
import type { Cut } from "../model/cut.js";
import { zeros, type Choice, type Device, type Model, type Selection } from "../model/model.js";
import { INTEGER_TOLERANCE, type Row } from "./rows.js";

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

type Criterion = (column: Column) => number;

/** What a plan is judged by, the least important first. */
const CRITERIA: readonly Criterion[] = [
  ({ best, choice }) => (choice?.priority ?? 0) - best.priority,
  ({ best, choice }) => Number(choice?.moves ?? false) - Number(best.moves),
  ({ best, choice }) => (choice?.partsOff ?? 0) - best.partsOff,
  ({ choice }) => Number(choice === null),
  ({ choice, required }) => Number(choice === null && required),
];

/**
 * The choices of some devices as an integer program, in which the all-zero solution gives every
 * device its best choice.
 */
export class Program {
  /** The columns of one device are next to each other. */
  readonly columns: Column[] = [];
  /** For each criterion, the most important first, what each column adds to it. */
  readonly criteria: number[][] = [];
  readonly costs: number[];
  private readonly bests: Choice[] = [];
  private readonly weights: number[] = [];

  /** Choices that are dominated under the cuts get no column. Null means that the cuts are not known yet. */
  constructor(
    model: Model,
    devices: readonly number[],
    cuts: readonly Cut[] | null,
    goal: Goal,
    budget: Budget,
  ) {
    for (let at = 0; at < devices.length; at++) {
      const device = model.devices[devices[at] as number] as Device;
      budget.spend(device.choices.length ** 2 * (cuts?.length ?? 1) + 50);
      this.addColumns(device, cuts, goal);
    }
    this.costs = zeros(this.columns.length);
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

  rowOf({ demands, capacity }: Cut): Row {
    const { bests, columns } = this;
    let bound = capacity;
    for (let at = 0; at < bests.length; at++) bound -= demands[(bests[at] as Choice).id] ?? 0;
    const coefficients = zeros(columns.length);
    for (let at = 0; at < columns.length; at++) {
      const { best, choice } = columns[at] as Column;
      coefficients[at] = (choice ? (demands[choice.id] ?? 0) : 0) - (demands[best.id] ?? 0);
    }
    return { coefficients, bound };
  }

  /**
   * A device takes one of its columns at most. This returns the rows of that rule that `values`
   * violates.
   */
  violatedDeviceRows(values: readonly number[]): Row[] {
    const { columns } = this;
    const rows: Row[] = [];
    for (let first = 0, end = 0; first < columns.length; first = end) {
      const { device } = columns[first] as Column;
      let sum = 0;
      for (; end < columns.length && (columns[end] as Column).device === device; end++) {
        sum += values[end] as number;
      }
      if (sum <= 1 + INTEGER_TOLERANCE) continue;
      rows.push({ coefficients: zeros(columns.length).fill(1, first, end), bound: 1 });
    }
    return rows;
  }

  /** What decides between plans of equal cost: earlier devices come first, then earlier sets. */
  tieCosts(): number[] {
    const tieCosts: number[] = [];
    let weight = this.bests.length + 1;
    let device = -1;
    for (let at = 0; at < this.columns.length; at++) {
      const column = this.columns[at] as Column;
      if (column.device !== device) weight--;
      device = column.device;
      // Exact ties between columns could make the simplex method cycle.
      const jitter = ((at * at * 0.618034) % 1) / 64;
      tieCosts.push(weight * (column.choice ? column.rank : LEFT_OUT_RANK) + jitter);
    }
    return tieCosts;
  }

  private addColumns({ choices, required }: Device, cuts: readonly Cut[] | null, goal: Goal): void {
    const best = choices[0];
    if (!best) return;
    const { device } = best;
    this.bests.push(best);
    const kept = [best];
    for (let rank = 1; rank < choices.length; rank++) {
      const choice = choices[rank] as Choice;
      if (cuts && isDominated(choice, kept, cuts)) continue;
      kept.push(choice);
      this.columns.push({ device, required, best, choice, rank });
    }
    // Nothing is gained by leaving out a device that has a choice which demands nothing of any cut.
    if (goal === "all" || (cuts && isDominated(null, kept, cuts))) return;
    this.columns.push({ device, required, best, choice: null, rank: 0 });
  }

  /**
   * Makes the costs lexicographic: one unit of a criterion outweighs the largest possible
   * difference in all less important ones.
   */
  private weighCriteria(): void {
    let weight = 1;
    const { columns, costs } = this;
    for (let rank = 0; rank < CRITERIA.length; rank++) {
      const criterion = CRITERIA[rank] as Criterion;
      this.weights.push(weight);
      const amounts = zeros(columns.length);
      let lowest = 0;
      let highest = 0;
      for (let at = 0; at < columns.length; at++) {
        const amount = criterion(columns[at] as Column);
        if (amount === 0) continue;
        amounts[at] = amount;
        costs[at] = (costs[at] ?? 0) + weight * amount;
        if (amount < lowest) lowest = amount;
        if (amount > highest) highest = amount;
      }
      if (highest === lowest) continue;
      this.criteria.unshift(amounts);
      weight *= (highest - lowest) * this.bests.length + 1;
    }
  }
}

/** Whether one of the better choices demands no more of any cut. Null demands nothing. */
function isDominated(
  choice: Choice | null,
  better: readonly Choice[],
  cuts: readonly Cut[],
): boolean {
  for (let rank = 0; rank < better.length; rank++) {
    const { id } = better[rank] as Choice;
    let at = 0;
    for (; at < cuts.length; at++) {
      const { demands } = cuts[at] as Cut;
      if ((demands[id] ?? 0) > (choice ? (demands[choice.id] ?? 0) : 0)) break;
    }
    if (at === cuts.length) return true;
  }
  return false;
}
