import type { Budget } from "./budget.js";
import { addChoice } from "./greedy.js";
import type { Constraint, Cut } from "./model/cut.js";
import { ModelBuilder } from "./model/model.js";
import type { ByKind, Choice, Device, Model, Selection } from "./model/model.js";
import { KINDS } from "./model/pins.js";
import type { Layout } from "./placement/layout.js";
import { emptyLayouts, place } from "./placement/place.js";
import type { Problem, Solution } from "./problem.js";
import { search } from "./search.js";
import type { Goal } from "./selection/program.js";
import { Selector } from "./selection/selector.js";

const ABSENT: Device = { required: false, choices: [] };

/**
 * Answers many queries about variants of a solution that differ only in which devices take part.
 * The queries share one model, so the cuts learnt for one query speed up the next.
 */
export class Neighbourhood {
  private readonly model: Model;
  private readonly budget: Budget;
  private readonly assignments: Solution["assignments"];
  /** A placement of the solution's sets. Its values may differ from the solution's. */
  private readonly layouts: ByKind<Layout> | undefined;
  private readonly learnt: Constraint[] = [];
  /** For each learnt cut, the least that each device demands of it. */
  private readonly minimumDemands: { readonly capacity: number; readonly demands: number[] }[] = [];

  constructor({ devices, reservations }: Problem, { assignments }: Solution, budget: Budget) {
    this.budget = budget;
    this.assignments = assignments;
    const model = new ModelBuilder(reservations, budget);
    for (const device of devices) model.add(device);
    this.model = model;
    const selection = this.model.devices.map(
      ({ choices }, device) =>
        choices.findLast(({ set }) => set === assignments[device]?.set) ?? null,
    );
    const { layouts, violated } = place(this.model, selection, budget);
    const hasAll = selection.every((choice, device) => choice ?? !assignments[device]);
    this.layouts = hasAll && violated.length === 0 ? layouts : undefined;
  }

  /** Whether a device that is left out can work beside some others. */
  canJoin(device: number, others: readonly number[]): boolean {
    const members = [...others, device];
    if (members.some((member) => this.model.devices[member]?.choices.length === 0)) return false;
    this.budget.spend(members.length * this.minimumDemands.length + 10);
    const isRuledOut = this.minimumDemands.some(
      ({ capacity, demands }) =>
        members.reduce((sum, member) => sum + (demands[member] ?? 0), 0) > capacity,
    );
    if (isRuledOut) return false;
    return (
      this.fitsWithSameSets(device, new Set(others)) || this.search(members, device, "all") !== null
    );
  }

  /** The best selection of sets for these devices, if one of them is made required. */
  bestWith(required: number, members: readonly number[]): Selection {
    return this.search(members, required, "best") ?? [];
  }

  /** The fast path of `canJoin`: whether the device fits while the others keep their sets. */
  private fitsWithSameSets(device: number, others: ReadonlySet<number>): boolean {
    if (!this.layouts || [...others].some((other) => !this.assignments[other])) return false;
    const layouts = emptyLayouts(this.budget);
    for (const kind of KINDS) {
      for (const spot of this.layouts[kind].spots) {
        if (others.has(spot.device)) layouts[kind].put(spot.need, spot.start);
      }
    }
    return (
      this.model.devices[device]?.choices.some((choice) => addChoice(choice, layouts)) ?? false
    );
  }

  private search(members: readonly number[], required: number, goal: Goal): Selection | null {
    const { model, budget, learnt } = this;
    const devices = model.devices.map(() => ABSENT);
    for (const member of members) devices[member] = model.devices[member] ?? ABSENT;
    devices[required] = { required: true, choices: devices[required]?.choices ?? [] };
    const { choices, needs, needCount, shapes } = model;
    const view = { devices, choices, needs, needCount, shapes };
    const selector = new Selector(view, goal, budget);
    const known = goal === "best" ? learnt : [];
    const found = selector.learn(known) ? search(view, selector, budget) : null;
    for (const constraint of selector.learnt.slice(known.length)) this.remember(constraint);
    return found?.selection ?? null;
  }

  private remember(constraint: Constraint): void {
    const isSame = ({ capacity, demands }: Cut, other: Cut | undefined): boolean =>
      capacity === other?.capacity && demands.every((demand, id) => demand === other.demands[id]);
    const [cut] = constraint;
    if (!cut || constraint.length > 1 || this.learnt.some(([other]) => isSame(cut, other))) return;
    this.learnt.push(constraint);
    const leastOf = (choices: readonly Choice[]): number =>
      choices.reduce((least, { id }) => Math.min(least, cut.demands[id] ?? 0), Infinity);
    this.minimumDemands.push({
      capacity: cut.capacity,
      demands: this.model.devices.map(({ choices }) => leastOf(choices)),
    });
  }
}
