import { descriptorsOfSet, type ResourceKind } from "@plugbus/pnp-format";
import type { Budget } from "../budget.js";
import type { DeviceRequest, Reservation } from "../problem.js";
import { needsNothing } from "../rules/descriptors.js";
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
  /** It takes the device out of its present set. */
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
  private readonly budget: Budget;

  constructor(reservations: readonly Reservation[], budget: Budget) {
    this.budget = budget;
    budget.spend(10 * reservations.length);
    for (const reservation of reservations) {
      const { kind, start, size } = reservation;
      if (size <= 0) continue;
      const span = spanOf(reservation);
      const position = positionOf(kind, start);
      const isRange = kind === "io" || kind === "mem";
      this.reserved[kind].push(isRange ? span : { ...span, start: position, end: position + 1 });
    }
  }

  add(request: DeviceRequest): void {
    const choices: Choice[] = [];
    for (const set of request.skip ? [] : setsOf(request)) {
      const choice = this.choiceFor(request, set);
      if (!choice) continue;
      this.choices.push(choice);
      choices.splice(choices.findLastIndex((other) => !isBetter(choice, other)) + 1, 0, choice);
    }
    this.devices.push({ required: request.required === true || isPinned(request.pin), choices });
  }

  private choiceFor(request: DeviceRequest, set: number | null): Choice | null {
    const { options, pin, presentSet } = request;
    const device = this.devices.length;
    this.budget.spend(options.entries.length + 20);
    const offered = descriptorsOfSet(options, set);
    const descriptors = pin ? applyPin(pin, set, offered) : offered;
    if (!descriptors) return null;

    const needs = byKind<Need>();
    const optionalIrqs: Need[] = [];
    let index = -1;
    for (const descriptor of descriptors) {
      index++;
      if (needsNothing(descriptor)) continue;
      // Dear enough that the budget also bounds the memory that needs take.
      this.budget.spend(300);
      const need = new Need(descriptor, device, index, this.reserved[descriptor.kind], this.budget);
      if (need.optional) optionalIrqs.push(need);
      else if (need.first === NOWHERE) return null;
      else needs[need.kind].push(need);
    }
    const stated = set === null ? 0 : (options.priorities[set] ?? 0);
    const priority = stated === 0 || stated === 1 || stated === 2 ? stated : INVALID_PRIORITY;
    const moves = presentSet !== undefined && presentSet !== set;
    return { id: this.choices.length, device, set, priority, moves, needs, optionalIrqs };
  }
}

function isBetter(choice: Choice, other: Choice): boolean {
  return choice.moves === other.moves ? choice.priority < other.priority : other.moves;
}
