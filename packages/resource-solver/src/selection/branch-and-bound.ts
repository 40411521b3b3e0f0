import type { Budget } from "../budget.js";
import type { Constraint, Cut } from "../model/cut.js";
import { zeros } from "../model/model.js";
import type { Column, Program } from "./program.js";
import {
  countsByDemand,
  distanceFromInteger,
  dot,
  isViolated,
  complement,
  split,
  INTEGER_TOLERANCE,
  type Point,
  type Row,
} from "./rows.js";
import { Simplex } from "./simplex.js";

/** The tableaus along one path of the search hold 64 MB at most. */
const MAX_CELLS = 8_000_000;
const MAX_DEPTH = 2000;
/**
 * Costs are integers, so a better plan costs at least 1 less. This margin allows for rounding
 * errors.
 */
const ROUNDING_MARGIN = 0.01;

export interface Strategy {
  /** No plan costs less than this. */
  readonly lowerBound: () => number;
  /**
   * Branch on sums of variables before single variables. This avoids symmetric branches when many
   * cards are alike.
   */
  readonly countsFirst: boolean;
  /**
   * A lazy-constraint callback. It gets each plan that is the cheapest so far, and rejects it by
   * returning constraints that the plan violates.
   */
  readonly review?: (columns: readonly Column[]) => readonly Constraint[];
}

/** Finds the cheapest integer solution of a program that satisfies the constraints. */
export class BranchAndBound {
  private readonly program: Program;
  private readonly strategy: Strategy;
  private readonly budget: Budget;
  private readonly cuts: Row[] = [];
  private readonly disjunctions: Row[][] = [];
  /** The sums to branch on, from the first `summed` cuts. */
  private readonly sums: number[][] = [];
  private summed = 0;
  /** This many of the cuts are in every tableau. */
  private atRoot = 0;
  private cheapest: Column[] | null = null;
  private cutoff = Infinity;

  constructor(program: Program, strategy: Strategy, budget: Budget) {
    this.program = program;
    this.strategy = strategy;
    this.budget = budget;
  }

  /** Returns the columns that are 1 in the cheapest solution, or null if there is none. */
  run(constraints: readonly Constraint[]): Column[] | null {
    const { program, budget } = this;
    this.add(constraints);
    const root = new Simplex(program.costs, program.tieCosts(), budget);
    this.cuts.forEach((row) => root.addRow(row));
    this.atRoot = this.cuts.length;
    this.search(root, 0);
    return this.cheapest;
  }

  private add(constraints: readonly Constraint[]): void {
    const { program, cuts, disjunctions } = this;
    const rowCount = program.deviceCount + cuts.length + disjunctions.length + constraints.length;
    if (program.columns.length * rowCount > MAX_CELLS) this.budget.giveUp();
    constraints.forEach((constraint) => {
      if (constraint.length > 1) disjunctions.push(constraint.map((cut) => program.rowOf(cut)));
      else cuts.push(program.rowOf(constraint[0] as Cut));
    });
  }

  private search(simplex: Simplex, depth: number): void {
    if (depth > MAX_DEPTH || depth * simplex.cellCount > MAX_CELLS) this.budget.giveUp();
    for (let point = this.relax(simplex); point; point = this.relax(simplex)) {
      const branches = this.branchesFor(point);
      if (branches) this.branch(simplex, branches, depth);
      if (branches || this.accept(point, depth)) return;
    }
  }

  /** Each branch also excludes the earlier ones, so that no plan is visited twice. */
  private branch(simplex: Simplex, branches: readonly Row[], depth: number): void {
    for (const branch of branches) {
      const child = branch === branches.at(-1) ? simplex : simplex.clone();
      child.addRow(branch);
      this.search(child, depth + 1);
      if (child === simplex) return;
      simplex.addRow(complement(branch));
      if (!simplex.optimise(this.cutoff)) return;
    }
  }

  /** Solves the linear relaxation. The rows of devices and of later cuts are added only when violated. */
  private relax(simplex: Simplex): Point | null {
    const { program, cuts } = this;
    while (simplex.optimise(this.cutoff)) {
      const point = simplex.point();
      const { values, used } = point;
      const rows = program.violatedDeviceRows(values);
      for (let at = this.atRoot; at < cuts.length; at++) {
        if (isViolated(cuts[at] as Row, point)) rows.push(cuts[at] as Row);
      }
      this.budget.spend(values.length * (rows.length + 2) + used.length * cuts.length);
      if (rows.length === 0) return point;
      rows.forEach((row) => simplex.addRow(row));
    }
    return null;
  }

  /** Takes an integer solution as the incumbent, unless the review rejects it. */
  private accept({ values }: Point, depth: number): boolean {
    const { program, strategy } = this;
    const columns = program.columns.filter((_, at) => (values[at] as number) > 0.5);
    const violated = strategy.review?.(columns);
    if (violated?.length) {
      this.add(violated);
      return false;
    }
    this.cheapest = columns;
    if (depth === 0) return true;
    const cost = program.costs.reduce((sum, one, at) => sum + one * Math.round(values[at] ?? 0), 0);
    this.cutoff = cost <= strategy.lowerBound() ? -Infinity : cost - 1 + ROUNDING_MARGIN;
    return true;
  }

  /**
   * The rows to branch on: every integer solution satisfies one of them, and the point satisfies
   * none. Null if the point is integral.
   */
  private branchesFor(point: Point): Row[] | null {
    const { program, cuts, disjunctions, sums } = this;
    const { values, used } = point;
    this.budget.spend(used.length * (2 * disjunctions.length + 1));
    const violated = disjunctions.find((rows) => rows.every((row) => isViolated(row, point)));
    if (violated) return violated;
    const column = mostFractional(used, (at) => values[at] as number);
    if (column === undefined) return null;

    // Settling these first rounds the bound up to a whole number of devices.
    for (const total of program.criteria.slice(0, -1)) {
      if (distanceFromInteger(dot(total, point)) > INTEGER_TOLERANCE) return split(total, point);
    }
    while (this.strategy.countsFirst && this.summed < cuts.length)
      sums.push(...countsByDemand(cuts[this.summed++] as Row));
    this.budget.spend(used.length * sums.length);
    const sum = mostFractional(sums, (coefficients) => dot(coefficients, point));
    return split(sum ?? zeros(values.length).fill(1, column, column + 1), point);
  }
}

/** The item whose value is furthest from a whole number; undefined if all are whole. */
function mostFractional<T>(items: readonly T[], valueOf: (item: T) => number): T | undefined {
  let found: T | undefined;
  let furthest = INTEGER_TOLERANCE;
  for (let at = 0; at < items.length; at++) {
    const distance = distanceFromInteger(valueOf(items[at] as T));
    if (distance <= furthest) continue;
    furthest = distance;
    found = items[at];
  }
  return found;
}
