import type { Budget } from "../budget.js";
import type { Constraint, Limit } from "../model/limit.js";
import type { Model, Selection } from "../model/model.js";
import { cheapestColumns } from "./branch-and-bound.js";
import { Program, type Goal } from "./program.js";

/** Devices that constraints tie together. Each such group is solved on its own. */
interface Component {
  readonly devices: readonly number[];
  readonly constraints: readonly Constraint[];
}

/** Keeps the best selection under the constraints learnt so far. */
export class Selector {
  readonly selection: Selection;
  readonly learnt: Constraint[] = [];
  private readonly model: Model;
  private readonly goal: Goal;
  private readonly budget: Budget;
  private readonly componentOf: (Component | null)[];

  constructor(model: Model, goal: Goal, budget: Budget) {
    this.model = model;
    this.goal = goal;
    this.budget = budget;
    this.selection = model.devices.map((device) => device.choices[0] ?? null);
    this.componentOf = model.devices.map(() => null);
  }

  /** Changes the selection to keep these too. False if the goal can no longer be met. */
  learn(constraints: readonly Constraint[]): boolean {
    const changed = new Set<Component>();
    for (const constraint of constraints) this.join(constraint, changed);
    for (const component of changed) if (!this.solve(component)) return false;
    return true;
  }

  private join(constraint: Constraint, changed: Set<Component>): void {
    this.learnt.push(constraint);
    const devices: number[] = [];
    const constraints = [constraint];
    const joined = { devices, constraints };
    for (const { demands } of constraint) {
      this.budget.spend(demands.length);
      for (const { id, device } of this.model.choices) {
        const old = this.componentOf[device];
        if (demands[id] === 0 || old === joined) continue;
        if (old) changed.delete(old);
        for (const known of old?.constraints ?? []) constraints.push(known);
        for (const member of old?.devices ?? [device]) {
          devices.push(member);
          this.componentOf[member] = joined;
        }
      }
    }
    changed.add(joined);
  }

  private solve(component: Component): boolean {
    const { devices, constraints } = component;
    const { model, selection, budget } = this;
    const inOrder: number[] = [];
    const limits: Limit[] = [];
    this.componentOf.forEach((other, device) => other === component && inOrder.push(device));
    for (const constraint of constraints) limits.push(...constraint);
    budget.spend(selection.length);
    const program = new Program(model, inOrder, limits, this.goal, budget);
    // More constraints cannot make the best selection cheaper than it was.
    const columns = cheapestColumns(
      program,
      constraints,
      () => program.costOf(selection, model),
      budget,
    );
    if (!columns) return false;
    for (const device of devices) selection[device] = model.devices[device]?.choices[0] ?? null;
    for (const { device, choice } of columns) selection[device] = choice;
    return true;
  }
}
