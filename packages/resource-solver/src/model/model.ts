import { descriptorsOfSet, type Descriptor, type ResourceKind } from "@plugbus/pnp-format";
import type { Budget } from "../budget.js";
import type { DeviceRequest, Reservation } from "../problem.js";
import { isSame, needsNothing } from "../rules/descriptors.js";
import { spanOf, type Span } from "../rules/overlap.js";
import { Need, NOWHERE, positionOf } from "./need.js";
import { applyPin, isPinned } from "./pins.js";

/** A set of unknown priority is usable, but only after the functional ones. */
const INVALID_PRIORITY = 3;

export type ByKind<T> = Record<ResourceKind, T>;

/** One way to configure a device: a dependent set that its pin and the reservations leave open. */
export interface Choice {
  /** Its index in `Model.choices`. */
  readonly id: number;
  readonly device: number;
  readonly set: number | null;
  readonly priority: number;
  /** It takes the device away from its present values. */
  readonly moves: boolean;
  readonly needs: ByKind<Need[]>;
  /** These never keep anything out: they get what is left at the end. */
  readonly optionalIrqs: Need[];
}

export interface Device {
  readonly required: boolean;
  /** The best first. */
  readonly choices: readonly Choice[];
}

/** The choice made for each device; null leaves it out. */
export type Selection = (Choice | null)[];

export function byKind<T>(): ByKind<T[]> {
  return { io: [], mem: [], irq: [], dma: [] };
}

/** The same as `all[kind]`, whose look-up by a varying key is several times slower. */
export function ofKind<T>(all: ByKind<T>, kind: ResourceKind): T {
  if (kind === "io") return all.io;
  if (kind === "irq") return all.irq;
  return kind === "dma" ? all.dma : all.mem;
}

/** The set numbers of a device, or a lone null if it has no dependent sets. */
export function setsOf(request: DeviceRequest): (number | null)[] {
  const { priorities } = request.options;
  return priorities.length === 0 ? [null] : priorities.map((_, set) => set);
}

/** A problem in the form that the search works on. */
export class Model {
  readonly devices: Device[] = [];
  readonly choices: Choice[] = [];
  private readonly reserved: ByKind<Span[]> = byKind();
  private readonly lastNeeds: (Need | undefined)[] = [];
  private readonly budget: Budget;

  constructor(reservations: readonly Reservation[], budget: Budget) {
    this.budget = budget;
    budget.spend(10 * reservations.length);
    for (const reservation of reservations) {
      const { kind, start, size } = reservation;
      if (size > 0) ofKind(this.reserved, kind).push(spanOf(reservation, positionOf(kind, start)));
    }
  }

  add(request: DeviceRequest): void {
    const { options, pin, present } = request;
    const choices: Choice[] = [];
    const offer = (set: number | null, descriptors: Descriptor[] | null, moves: boolean): void => {
      const needs = descriptors && this.needsOf(descriptors);
      if (!needs) return;
      const stated = set === null ? 0 : (options.priorities[set] ?? 0);
      const choice: Choice = {
        id: this.choices.length,
        device: this.devices.length,
        set,
        priority: stated === 0 || stated === 1 || stated === 2 ? stated : INVALID_PRIORITY,
        moves,
        needs: needs.needs,
        optionalIrqs: needs.optionalIrqs,
      };
      this.choices.push(choice);
      // Sets nearly always come best first, which this is quicker at than a sort.
      const place = choices.findLastIndex((other) => bestFirst(other, choice) <= 0) + 1;
      this.budget.spend(choices.length - place);
      if (place === choices.length) choices.push(choice);
      else choices.splice(place, 0, choice);
    };
    for (const set of request.skip ? [] : setsOf(request)) {
      this.budget.spend(options.entries.length + 100);
      const offered = descriptorsOfSet(options, set);
      const descriptors = pin ? applyPin(pin, set, offered) : offered;
      if (descriptors && present) offer(set, applyPin(present, set, descriptors), false);
      offer(set, descriptors, present !== undefined);
    }
    this.devices.push({ required: request.required === true || isPinned(pin), choices });
  }

  /** Null if the reservations leave one of them no room. */
  private needsOf(
    descriptors: readonly Descriptor[],
  ): Pick<Choice, "needs" | "optionalIrqs"> | null {
    const needs = byKind<Need>();
    const optionalIrqs: Need[] = [];
    let index = -1;
    for (const descriptor of descriptors) {
      index++;
      if (needsNothing(descriptor)) continue;
      const need = this.needFor(descriptor, index);
      if (need.optional) optionalIrqs.push(need);
      else if (need.first === NOWHERE) return null;
      else ofKind(needs, need.kind).push(need);
    }
    return { needs, optionalIrqs };
  }

  /** The sets of a device mostly repeat each other, and then share their needs. */
  private needFor(descriptor: Descriptor, index: number): Need {
    const device = this.devices.length;
    const last = this.lastNeeds[index];
    if (last?.device === device && isSame(last.descriptor, descriptor)) {
      this.budget.spend(30);
      return last;
    }
    // Dear enough that the budget also bounds the memory that needs take.
    this.budget.spend(300);
    const reserved = ofKind(this.reserved, descriptor.kind);
    return (this.lastNeeds[index] = new Need(descriptor, device, index, reserved, this.budget));
  }
}

function bestFirst(a: Choice, b: Choice): number {
  return Number(a.moves) - Number(b.moves) || a.priority - b.priority;
}
