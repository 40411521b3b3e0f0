import type { Budget } from "../budget.js";
import type { Point, Row } from "./rows.js";

const TOLERANCE = 1e-7;
/** What is left of a zero after rounding. Clearing it keeps the rows sparse. */
const NOISE = 1e-11;

/**
 * A linear program: minimise `costs · x` for x ≥ 0 under rows `coefficients · x ≤ bound`. No cost
 * is negative, so x = 0 is the optimum until rows are added, and the dual simplex method restores
 * the optimum after each. Among equal costs it minimises `tieCosts · x`.
 */
export class Simplex {
  private readonly width: number;
  private readonly budget: Budget;
  /** Each row says: its basic variable = last cell - the other cells · the column variables. */
  private readonly rows: number[][] = [];
  /** The reduced cost of each column, and last the objective, negated. */
  private readonly costs: number[];
  private readonly tieCosts: number[];
  private readonly blank: number[];
  /** Variables from `width` up are the slacks of the rows. */
  private rowVariables: number[] = [];
  private columnVariables: number[] = [];

  constructor(costs: readonly number[], tieCosts: readonly number[], budget: Budget) {
    this.width = costs.length;
    this.budget = budget;
    // Starting with a fraction makes V8 store every row as an array of doubles, which keeps the
    // loops monomorphic.
    this.blank = [0.5];
    for (let column = 0; column <= this.width; column++) this.blank[column] = 0;
    this.costs = this.rowOf(costs);
    this.tieCosts = this.rowOf(tieCosts);
    while (this.columnVariables.length < this.width)
      this.columnVariables.push(this.columnVariables.length);
  }

  get objective(): number {
    return -(this.costs[this.width] ?? 0);
  }

  get cellCount(): number {
    return this.rows.length * this.width;
  }

  clone(): Simplex {
    this.budget.spend(this.cellCount + 50);
    const copy = new Simplex(this.costs.slice(0, -1), this.tieCosts, this.budget);
    copy.costs[this.width] = -this.objective;
    this.rows.forEach((row) => copy.rows.push(row.slice()));
    copy.rowVariables = this.rowVariables.slice();
    copy.columnVariables = this.columnVariables.slice();
    return copy;
  }

  addRow({ coefficients, bound }: Row): void {
    const { width, rows, rowVariables, columnVariables } = this;
    this.budget.spend(width + rows.length);
    const row = this.blank.slice();
    for (let column = 0; column < width; column++) {
      const variable = columnVariables[column] ?? width;
      row[column] = variable < width ? (coefficients[variable] ?? 0) : 0;
    }
    row[width] = bound;
    for (let index = 0; index < rows.length; index++) {
      const variable = rowVariables[index] ?? width;
      const factor = variable < width ? (coefficients[variable] ?? 0) : 0;
      if (factor === 0) continue;
      this.budget.spend(width);
      const basic = rows[index] ?? [];
      for (let column = 0; column <= width; column++) {
        row[column] = (row[column] ?? 0) - factor * (basic[column] ?? 0);
      }
    }
    rowVariables.push(width + rows.length);
    rows.push(row);
  }

  /** False if the rows cannot all hold, or only at a cost above the cutoff. */
  optimise(cutoff: number): boolean {
    while (this.objective <= cutoff) {
      const leaving = this.mostViolatedRow();
      if (leaving < 0) return true;
      const row = this.rows[leaving] as number[];
      const entering = this.cheapestColumn(row);
      if (entering < 0) return false;
      this.pivot(row, entering);
      const variable = this.rowVariables[leaving] ?? 0;
      this.rowVariables[leaving] = this.columnVariables[entering] ?? 0;
      this.columnVariables[entering] = variable;
    }
    return false;
  }

  point(): Point {
    const { width, rows, rowVariables } = this;
    const values = this.blank.slice(0, width);
    const used: number[] = [];
    for (let index = 0; index < rows.length; index++) {
      const variable = rowVariables[index] as number;
      if (variable >= width) continue;
      values[variable] = (rows[index] as number[])[width] as number;
      used.push(variable);
    }
    return { values, used };
  }

  private rowOf(cells: readonly number[]): number[] {
    const row = this.blank.slice();
    for (let column = 0; column < this.width; column++) row[column] = cells[column] ?? 0;
    return row;
  }

  private mostViolatedRow(): number {
    let worst = -1;
    let lowest = -TOLERANCE;
    for (let index = 0; index < this.rows.length; index++) {
      const value = this.rows[index]?.[this.width] ?? 0;
      if (value >= lowest) continue;
      lowest = value;
      worst = index;
    }
    return worst;
  }

  private cheapestColumn(row: readonly number[]): number {
    let cheapest = -1;
    let lowest = Infinity;
    let lowestLean = Infinity;
    for (let column = 0; column < this.width; column++) {
      const cell = row[column] ?? 0;
      if (cell > -TOLERANCE) continue;
      const ratio = Math.max(this.costs[column] ?? 0, 0) / -cell;
      if (ratio > lowest + TOLERANCE) continue;
      const tieCost = (this.tieCosts[column] ?? 0) / -cell;
      if (ratio > lowest - TOLERANCE && tieCost >= lowestLean) continue;
      lowest = ratio;
      lowestLean = tieCost;
      cheapest = column;
    }
    return cheapest;
  }

  private pivot(pivotRow: number[], entering: number): void {
    const scale = 1 / (pivotRow[entering] ?? 1);
    pivotRow[entering] = 1;
    const used: number[] = [];
    for (let column = 0; column <= this.width; column++) {
      const cell = pivotRow[column] ?? 0;
      if (cell === 0) continue;
      pivotRow[column] = cell * scale;
      used.push(column);
    }
    let changed = 1;
    for (let index = 0; index < this.rows.length; index++) {
      const row = this.rows[index] as number[];
      if (row === pivotRow || row[entering] === 0) continue;
      eliminate(row, pivotRow, entering, used);
      changed++;
    }
    eliminate(this.costs, pivotRow, entering, used);
    eliminate(this.tieCosts, pivotRow, entering, used);
    this.budget.spend(changed * used.length + 2 * (this.width + this.rows.length));
  }
}

function eliminate(
  row: number[],
  pivotRow: readonly number[],
  entering: number,
  used: readonly number[],
): void {
  const factor = row[entering] ?? 0;
  row[entering] = 0;
  for (let at = 0; at < used.length; at++) {
    const column = used[at] as number;
    const cell = (row[column] ?? 0) - factor * (pivotRow[column] ?? 0);
    row[column] = cell < NOISE && cell > -NOISE ? 0 : cell;
  }
}
