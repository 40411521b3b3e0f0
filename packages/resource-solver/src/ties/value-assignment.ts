import type { Descriptor } from "@plugbus/pnp-format";
import type { Budget } from "../budget.js";
import { reservedSpans, type ByKind } from "../model/model.js";
import { Need, NOWHERE } from "../model/need.js";
import { positionOf, valueAt } from "../model/positions.js";
import { allowedDescriptors, findNarrowed } from "../model/restrictions.js";
import type { Narrowing, RestrictedRequest } from "../model/restrictions.js";
import type { Layout } from "../placement/layout.js";
import { emptyLayouts } from "../placement/place.js";
import type { Assignment, Reservation, Solution } from "../problem.js";
import type { Span } from "../rules/overlap.js";
import { descriptorsIfStaying } from "./score.js";

/** The values of a solution, open to change while each device keeps its set. */
export class ValueAssignment {
  private readonly solution: Solution;
  private readonly budget: Budget;
  private readonly reserved: ByKind<Span[]>;
  private readonly layouts: ByKind<Layout>;
  /** For each device, its descriptors as narrowed so far, and the need of each that has a value. */
  private readonly devices: { descriptors: Descriptor[]; needs: (Need | undefined)[] }[];

  constructor(
    requests: readonly RestrictedRequest[],
    reservations: readonly Reservation[],
    solution: Solution,
    budget: Budget,
  ) {
    this.solution = solution;
    this.budget = budget;
    this.reserved = reservedSpans(reservations);
    this.layouts = emptyLayouts(budget);
    this.devices = requests.map((request, device) => {
      const assignment = solution.assignments[device];
      if (!assignment) return { descriptors: [], needs: [] };
      const allowed = allowedDescriptors(request, assignment.set, assignment.descriptors) ?? [];
      const descriptors = [...(descriptorsIfStaying(request, assignment, allowed) ?? allowed)];
      const needs = descriptors.map((descriptor, index) => {
        const value = assignment.values[index];
        if (!value) return undefined;
        const need = this.needOf(descriptor, device, index);
        this.layouts[need.kind].put(need, positionOf(need.kind, value.start));
        return need;
      });
      return { descriptors, needs };
    });
  }

  /** Applies a narrowing to a device permanently, if the other devices can make room for it. */
  narrow(device: number, narrowing: Narrowing): boolean {
    const own = this.devices[device];
    const found = own && findNarrowed(own.descriptors, narrowing);
    const old = found && own.needs[found.index];
    if (!old) return false;
    const need = this.needOf(found.descriptor, device, found.index);
    if (need.first === NOWHERE || !this.layouts[need.kind].tryReplace(old, need)) return false;
    own.descriptors[found.index] = found.descriptor;
    own.needs[found.index] = need;
    return true;
  }

  assignments(): (Assignment | null)[] {
    const spots = Object.values(this.layouts).flatMap((layout) => layout.spots);
    const starts = new Map(spots.map(({ need, start }) => [need, valueAt(need.kind, start)]));
    return this.solution.assignments.map((assignment, device) => {
      if (!assignment) return null;
      const values = (this.devices[device]?.needs ?? []).map((need) =>
        need ? { kind: need.kind, start: starts.get(need) ?? NOWHERE, size: need.size } : null,
      );
      return { ...assignment, values, resources: values.filter((value) => value !== null) };
    });
  }

  private needOf(descriptor: Descriptor, device: number, index: number): Need {
    return new Need(descriptor, 0, device, index, this.reserved[descriptor.kind], this.budget);
  }
}
