import type { Budget } from "../budget.js";
import type { Constraint, Limit } from "../model/limit.js";
import { zeros } from "../model/model.js";
import { WHOLE, type Column, type Program, type Row } from "./program.js";
import { Simplex } from "./simplex.js";

/** The tableaus along one path of the search hold 64 MB at most. */
const MAX_CELLS = 8_000_000;
const MAX_DEPTH = 2000;
/** Costs are whole numbers, so a better plan is better by 1, give or take this. */
const ROUNDING_MARGIN = 0.01;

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
  constraints.forEach((constraint) => {
    if (constraint.length > 1) disjunctions.push(constraint.map((limit) => program.rowOf(limit)));
    else limits.push(program.rowOf(constraint[0] as Limit));
  });
  limits.forEach(({ coefficients, bound }) => root.addRow(coefficients, bound));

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
      zeros(values.length).fill(1, column, column + 1);
    return split(sum, dot(sum, values));
  }

  /** The cheapest values, whole or not. Most devices keep their row anyway, so it is added late. */
  function relax(simplex: Simplex): number[] | null {
    while (simplex.optimise(cutoff)) {
      const values = simplex.values();
      const rows = program.brokenDeviceRows(values);
      budget.spend(values.length * (rows.length + 1));
      if (rows.length === 0) return values;
      rows.forEach(({ coefficients, bound }) => simplex.addRow(coefficients, bound));
    }
    return null;
  }

  function search(simplex: Simplex, depth: number): void {
    if (depth > MAX_DEPTH || depth * simplex.cellCount > MAX_CELLS) budget.giveUp();
    const values = relax(simplex);
    if (!values) return;
    const branches = branchesFor(values);
    if (!branches) {
      cheapest = columns.filter((_, index) => (values[index] ?? 0) > 0.5);
      if (depth === 0) return;
      const cost = columns.reduce(
        (sum, _, at) => sum + (costs[at] ?? 0) * Math.round(values[at] ?? 0),
        0,
      );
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
  return amounts.map((amount) => mapped(coefficients, (other) => Number(other === amount)));
}

/** The sum is at least the next whole number, or at most the one before. */
function split(coefficients: readonly number[], value: number): Row[] {
  return [
    { coefficients: negated(coefficients), bound: -Math.ceil(value) },
    { coefficients, bound: Math.floor(value) },
  ];
}

function negated(coefficients: readonly number[]): number[] {
  return mapped(coefficients, (amount) => 0 - amount);
}

/** `map` stores its result in varying ways, and each new way makes the engine compile anew. */
function mapped(numbers: readonly number[], change: (value: number) => number): number[] {
  const result = zeros(numbers.length);
  for (let at = 0; at < numbers.length; at++) result[at] = change(numbers[at] as number);
  return result;
}

/** The index of the value that is furthest from a whole number, or -1 if all are whole. */
function mostFractional(values: readonly number[]): number {
  let found = -1;
  let furthest = WHOLE;
  for (let index = 0; index < values.length; index++) {
    const value = values[index] as number;
    const distance = Math.abs(value - Math.round(value));
    if (distance <= furthest) continue;
    furthest = distance;
    found = index;
  }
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
