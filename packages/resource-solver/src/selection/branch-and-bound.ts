import type { Budget } from "../budget.js";
import type { Constraint } from "../model/limit.js";
import type { Column, Program, Row } from "./program.js";
import { Simplex } from "./simplex.js";

/** The tableaus along one path of the search hold 64 MB at most. */
const MAX_CELLS = 8_000_000;
const MAX_DEPTH = 2000;
/** Costs are whole numbers, so a better plan is better by 1, give or take this. */
const ROUNDING_MARGIN = 0.01;
const WHOLE = 1e-5;

/** The columns of the cheapest plan that keeps the constraints, or null if none does. */
export function cheapestColumns(
  program: Program,
  constraints: readonly Constraint[],
  budget: Budget,
): Column[] | null {
  const { columns, costs } = program;
  if (columns.length * (program.deviceCount + constraints.length) > MAX_CELLS) budget.giveUp();

  const root = new Simplex(costs, program.leanings(), budget);
  const limits: Row[] = [];
  const disjunctions: Row[][] = [];
  for (const constraint of constraints) {
    const rows = constraint.map((limit) => program.rowOf(limit));
    if (rows.length === 1) limits.push(...rows);
    else disjunctions.push(rows);
  }
  for (const row of limits.concat(program.deviceRows())) root.addRow(row.coefficients, row.bound);

  let cheapest: Column[] | null = null;
  let cutoff = Infinity;
  let sums: (readonly number[])[] | undefined;

  /** Rows of which a whole-number plan keeps one and these values keep none; null if they are one. */
  function branchesFor(values: readonly number[]): Row[] | null {
    budget.spend(values.length * (disjunctions.length + 1));
    const isBroken = (row: Row): boolean => dot(row.coefficients, values) > row.bound + WHOLE;
    const broken = disjunctions.find((rows) => rows.every(isBroken));
    if (broken) return broken;
    const fractional = values.findIndex(isFractional);
    if (fractional < 0) return null;
    sums ??= [...program.criteria.slice(0, -1), ...limits.flatMap(countsByDemand)];
    budget.spend(values.length * sums.length);
    const sum =
      sums.find((coefficients) => isFractional(dot(coefficients, values))) ??
      values.map((_, index) => Number(index === fractional));
    return split(sum, dot(sum, values));
  }

  function search(simplex: Simplex, depth: number): void {
    if (depth > MAX_DEPTH || depth * simplex.cellCount > MAX_CELLS) budget.giveUp();
    if (!simplex.optimise(cutoff)) return;
    const values = simplex.values();
    const branches = branchesFor(values);
    if (!branches) {
      cheapest = columns.filter((_, index) => (values[index] ?? 0) > 0.5);
      cutoff = dot(costs, values.map(Math.round)) - 1 + ROUNDING_MARGIN;
      return;
    }
    for (const { coefficients, bound } of branches) {
      if (simplex.objective > cutoff) return;
      const child = simplex.clone();
      child.addRow(coefficients, bound);
      search(child, depth + 1);
    }
  }

  search(root, 0);
  return cheapest;
}

/**
 * For each amount in a row, the sum that counts the columns with that amount. Branching on how many
 * devices do something, before which ones do, keeps similar cards from multiplying the search.
 */
function countsByDemand({ coefficients }: Row): number[][] {
  const amounts = [...new Set(coefficients)].filter((amount) => amount !== 0);
  return amounts.map((amount) => coefficients.map((other) => Number(other === amount)));
}

/** The sum is at least the next whole number, or at most the one before. */
function split(coefficients: readonly number[], value: number): Row[] {
  return [
    { coefficients: coefficients.map((amount) => -amount), bound: -Math.ceil(value) },
    { coefficients, bound: Math.floor(value) },
  ];
}

function isFractional(value: number): boolean {
  return Math.abs(value - Math.round(value)) > WHOLE;
}

function dot(coefficients: readonly number[], values: readonly number[]): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) {
    sum += (coefficients[index] ?? 0) * (values[index] ?? 0);
  }
  return sum;
}
