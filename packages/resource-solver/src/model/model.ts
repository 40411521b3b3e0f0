import type { Descriptor, DeviceOptions, OptionEntry, ResourceKind } from "@plugbus/pnp-format";
import type { Budget } from "../budget.js";
import type { DeviceRequest, Reservation } from "../problem.js";
import { isSame, needsNothing } from "../rules/descriptors.js";
import { spanOf, type Span } from "../rules/overlap.js";
import { Need, NOWHERE } from "./need.js";
import { applyPin, isPinned } from "./pins.js";
import { positionOf } from "./positions.js";
import { allowedDescriptors } from "./restrictions.js";
import { variantsOf } from "./variants.js";

/** A set of unknown priority is usable, but only after the functional ones. */
const INVALID_PRIORITY = 3;

export type ByKind<T> = Record<ResourceKind, T>;

/** What a choice fixes: only a dependent set, or also the start of each range that has few starts. */
export type Granularity = "set" | "starts";

/** One way to configure a device: a dependent set that its pin and the reservations leave open. */
export interface Choice {
  /** Its index in `Model.choices`. */
  readonly id: number;
  readonly device: number;
  readonly set: number | null;
  readonly priority: number;
  /** It takes the device away from its present values. */
  readonly moves: boolean;
  /** How many parts of the card it switches off. */
  readonly partsOff: number;
  /** The descriptors of its set, before any pin or slot narrows them. */
  readonly descriptors: readonly Descriptor[];
  /**
   * Optional IRQs are not among these. They cannot cause a conflict, since they get whatever lines
   * are left at the end.
   */
  readonly needs: readonly Need[];
  readonly optionalIrqs: readonly Need[];
}

type ChoiceFacts = Pick<Choice, "set" | "priority" | "moves" | "partsOff" | "descriptors">;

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

/** For short arrays, a loop is several times quicker than `fill`. */
export function zeros(length: number): number[] {
  const array = new Array<number>(length);
  for (let at = 0; at < length; at++) array[at] = 0;
  return array;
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

export function reservedSpans(reservations: readonly Reservation[]): ByKind<Span[]> {
  const spans = byKind<Span>();
  for (let at = 0; at < reservations.length; at++) {
    const reservation = reservations[at] as Reservation;
    const { kind, start, size } = reservation;
    if (size > 0) ofKind(spans, kind).push(spanOf(reservation, positionOf(kind, start)));
  }
  return spans;
}

/** A problem in the form that the search works on. */
export interface Model {
  readonly devices: readonly Device[];
  readonly choices: readonly Choice[];
  /** Each need that a choice may have, once. */
  readonly needs: ByKind<readonly Need[]>;
  readonly needCount: number;
  /** Equal for needs that are interchangeable. It is filled in when first needed, which is rare. */
  readonly shapes: Map<Need, string>;
}

/** Makes a model, one device at a time. */
export class ModelBuilder implements Model {
  readonly devices: Device[] = [];
  readonly choices: Choice[] = [];
  readonly needs: ByKind<Need[]> = byKind();
  needCount = 0;
  readonly shapes: Map<Need, string> = new Map();
  private readonly granularity: Granularity;
  private readonly reserved: ByKind<Span[]>;
  private readonly lastNeeds: (Need | undefined)[] = [];
  private readonly budget: Budget;

  constructor(
    reservations: readonly Reservation[],
    budget: Budget,
    granularity: Granularity = "set",
  ) {
    this.budget = budget;
    this.granularity = granularity;
    this.reserved = reservedSpans(reservations);
  }

  add(request: DeviceRequest): void {
    const { options, pin, present } = request;
    const choices: Choice[] = [];
    const sets = request.skip ? [] : descriptorsBySet(options, this.budget);
    for (let at = 0; at < sets.length; at++) {
      const set = options.priorities.length > 0 ? at : null;
      const offered = sets[at] as Descriptor[];
      const allowed = allowedDescriptors(request, set, offered);
      if (!allowed) continue;
      const priority = set === null ? 0 : rankOf(options.priorities[set]);
      const staying = present && applyPin(present, set, allowed);
      const partsOff = request.partsOff?.[at] ?? 0;
      const facts = { set, priority, moves: present !== undefined, partsOff, descriptors: offered };
      if (staying && partsOff === 0) this.offer(choices, { ...facts, moves: false }, staying);
      if (this.granularity === "set") this.offer(choices, facts, allowed);
      else for (const variant of variantsOf(allowed)) this.offer(choices, facts, variant);
    }
    this.devices.push({ required: request.required === true || isPinned(pin), choices });
  }

  /**
   * Inserts a choice in order of preference, unless the reservations leave one of its needs no
   * room.
   */
  private offer(
    choices: Choice[],
    { set, priority, moves, partsOff, descriptors }: ChoiceFacts,
    allowed: readonly Descriptor[],
  ): void {
    const needs: Need[] = [];
    const optionalIrqs: Need[] = [];
    for (let index = 0; index < allowed.length; index++) {
      const descriptor = allowed[index] as Descriptor;
      if (needsNothing(descriptor)) continue;
      const need = this.needFor(descriptor, index);
      if (need.optional) optionalIrqs.push(need);
      else if (need.first === NOWHERE) return;
      else needs.push(need);
    }
    const id = this.choices.length;
    const device = this.devices.length;
    const choice = { id, device, set, priority, moves, partsOff, descriptors, needs, optionalIrqs };
    this.choices.push(choice);
    // Sets are nearly always listed best first, so an insertion is quicker than a sort.
    let place = choices.length;
    while (place > 0 && bestFirst(choices[place - 1] as Choice, choice) > 0) place--;
    this.budget.spend(choices.length - place);
    if (place === choices.length) choices.push(choice);
    else choices.splice(place, 0, choice);
  }

  /** The sets of a device mostly repeat each other, and then share their needs. */
  private needFor(descriptor: Descriptor, index: number): Need {
    const device = this.devices.length;
    const last = this.lastNeeds[index];
    if (last?.device === device && isSame(last.descriptor, descriptor)) {
      this.budget.spend(30);
      return last;
    }
    // Each new need costs many steps, so that the budget also bounds memory use.
    this.budget.spend(300);
    const reserved = ofKind(this.reserved, descriptor.kind);
    const need = new Need(descriptor, this.needCount++, device, index, reserved, this.budget);
    if (!need.optional && need.first !== NOWHERE) ofKind(this.needs, need.kind).push(need);
    return (this.lastNeeds[index] = need);
  }
}

/** `descriptorsOfSet` for every set in one pass. A device without sets has one list. */
function descriptorsBySet({ entries, priorities }: DeviceOptions, budget: Budget): Descriptor[][] {
  const count = Math.max(priorities.length, 1);
  budget.spend(100 * count + 10 * entries.length);
  const sets: Descriptor[][] = [];
  while (sets.length < count) sets.push([]);
  for (let at = 0; at < entries.length; at++) {
    const { descriptor, set } = entries[at] as OptionEntry;
    if (set === null) {
      budget.spend(20 * count);
      for (let each = 0; each < count; each++) sets[each]?.push(descriptor);
    } else if (set < priorities.length) {
      sets[set]?.push(descriptor);
    }
  }
  return sets;
}

export function rankOf(priority: number | undefined): number {
  return priority === 0 || priority === 1 || priority === 2 ? priority : INVALID_PRIORITY;
}

function bestFirst(a: Choice, b: Choice): number {
  return a.partsOff - b.partsOff || Number(a.moves) - Number(b.moves) || a.priority - b.priority;
}
