import type { Budget } from "../budget.js";
import type { Constraint, Cut } from "../model/cut.js";
import type { Choice, Model, Selection } from "../model/model.js";
import { BranchAndBound } from "./branch-and-bound.js";
import { Program, type Column, type Goal } from "./program.js";

/** Devices that constraints tie together. Each such group is solved on its own. */
interface Component {
  readonly devices: number[];
  readonly constraints: readonly Constraint[];
}

/** Keeps the best selection under the constraints learnt so far. */
export class Selector {
  readonly selection: Selection = [];
  readonly learnt: Constraint[] = [];
  private readonly model: Model;
  private readonly goal: Goal;
  private readonly budget: Budget;
  private readonly componentOf: (Component | null)[] = [];

  constructor(model: Model, goal: Goal, budget: Budget) {
    this.model = model;
    this.goal = goal;
    this.budget = budget;
    for (let device = 0; device < model.devices.length; device++) {
      this.selection.push(this.bestOf(device));
      this.componentOf.push(null);
    }
  }

  /**
   * Adds constraints, and changes the selection to satisfy them. Returns false if the goal cannot
   * be met under them.
   */
  learn(constraints: readonly Constraint[]): boolean {
    const changed = new Set<Component>();
    for (const constraint of constraints) this.join(constraint, changed);
    for (const component of changed) if (!this.solve(component)) return false;
    return true;
  }

  /**
   * Finds the best selection for which `check` returns no violated constraint, in one
   * branch-and-cut search over all devices. Returns false if there is none.
   */
  selectByBranchAndCut(check: (selection: Selection) => readonly Constraint[]): boolean {
    const { model, selection, learnt, budget } = this;
    const devices = [...selection.keys()];
    const program = new Program(model, devices, null, this.goal, budget);
    const lowerBound = program.costOf(selection, model);
    const review = (columns: readonly Column[]): readonly Constraint[] => {
      const candidate = [...selection];
      this.select(candidate, devices, columns);
      const violated = check(candidate);
      if (violated.length === 0) this.select(selection, devices, columns);
      return violated;
    };
    const strategy = { lowerBound: () => lowerBound, countsFirst: false, review };
    return new BranchAndBound(program, strategy, budget).run(learnt) !== null;
  }

  private join(constraint: Constraint, changed: Set<Component>): void {
    this.learnt.push(constraint);
    const constraints = [constraint];
    const joined: Component = { devices: [], constraints };
    for (const { demands } of constraint) {
      this.budget.spend(demands.length);
      for (let id = 0; id < demands.length; id++) {
        if (demands[id] === 0) continue;
        const { device } = this.model.choices[id] as Choice;
        const old = this.componentOf[device];
        if (old === joined) continue;
        if (old) {
          changed.delete(old);
          old.constraints.forEach((known) => constraints.push(known));
          old.devices.forEach((member) => this.addToComponent(member, joined));
        } else {
          this.addToComponent(device, joined);
        }
      }
    }
    changed.add(joined);
  }

  private addToComponent(device: number, component: Component): void {
    component.devices.push(device);
    this.componentOf[device] = component;
  }

  private solve(component: Component): boolean {
    const { constraints } = component;
    const { model, selection, budget } = this;
    const devices: number[] = [];
    for (let device = 0; device < selection.length; device++) {
      if (this.componentOf[device] === component) devices.push(device);
    }
    const cuts: Cut[] = [];
    constraints.forEach((constraint) => cuts.push(...constraint));
    budget.spend(selection.length);
    const program = new Program(model, devices, cuts, this.goal, budget);
    // More constraints cannot make the best selection cheaper than it was.
    const lowerBound = (): number => program.costOf(selection, model);
    const strategy = { lowerBound, countsFirst: true };
    const columns = new BranchAndBound(program, strategy, budget).run(constraints);
    if (columns) this.select(selection, devices, columns);
    return columns !== null;
  }

  private select(
    selection: Selection,
    devices: readonly number[],
    columns: readonly Column[],
  ): void {
    devices.forEach((device) => (selection[device] = this.bestOf(device)));
    columns.forEach(({ device, choice }) => (selection[device] = choice));
  }

  private bestOf(device: number): Choice | null {
    return this.model.devices[device]?.choices[0] ?? null;
  }
}
