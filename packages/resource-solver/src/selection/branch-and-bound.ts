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
  lowerBound: () => number,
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
  // Settling these first rounds the bound up to a whole number of devices.
  const totals = program.criteria.slice(0, -1);
  let sums: (readonly number[])[] | undefined;

  /** Rows of which a whole-number plan keeps one and these values keep none; null if they are one. */
  function branchesFor(values: readonly number[]): Row[] | null {
    budget.spend(values.length * (disjunctions.length + 1));
    const isBroken = (row: Row): boolean => dot(row.coefficients, values) > row.bound + WHOLE;
    const broken = disjunctions.find((rows) => rows.every(isBroken));
    if (broken) return broken;
    const column = mostFractional(values);
    if (column < 0) return null;
    const total = totals.find((coefficients) => isFractional(dot(coefficients, values)));
    if (total) return split(total, dot(total, values));
    sums ??= limits.flatMap(countsByDemand);
    budget.spend(values.length * sums.length);
    const sum =
      sums[mostFractional(sums.map((coefficients) => dot(coefficients, values)))] ??
      values.map((_, index) => Number(index === column));
    return split(sum, dot(sum, values));
  }

  function search(simplex: Simplex, depth: number): void {
    if (depth > MAX_DEPTH || depth * simplex.cellCount > MAX_CELLS) budget.giveUp();
    if (!simplex.optimise(cutoff)) return;
    const values = simplex.values();
    const branches = branchesFor(values);
    if (!branches) {
      cheapest = columns.filter((_, index) => (values[index] ?? 0) > 0.5);
      if (depth === 0) return;
      const cost = dot(costs, values.map(Math.round));
      cutoff = cost <= lowerBound() ? -Infinity : cost - 1 + ROUNDING_MARGIN;
      return;
    }
    // Each branch takes place where those before it are broken, so that no plan is seen twice.
    for (const branch of branches) {
      const { coefficients, bound } = branch;
      const child = branch === branches.at(-1) ? simplex : simplex.clone();
      child.addRow(coefficients, bound);
      search(child, depth + 1);
      if (child === simplex) return;
      simplex.addRow(negated(coefficients), -bound - 1);
      if (!simplex.optimise(cutoff)) return;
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
    { coefficients: negated(coefficients), bound: -Math.ceil(value) },
    { coefficients, bound: Math.floor(value) },
  ];
}

function negated(coefficients: readonly number[]): number[] {
  return coefficients.map((amount) => -amount);
}

/** The index of the value that is furthest from a whole number, or -1 if all are whole. */
function mostFractional(values: readonly number[]): number {
  let found = -1;
  let furthest = WHOLE;
  values.forEach((value, index) => {
    const distance = Math.abs(value - Math.round(value));
    if (distance <= furthest) return;
    furthest = distance;
    found = index;
  });
  return found;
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
