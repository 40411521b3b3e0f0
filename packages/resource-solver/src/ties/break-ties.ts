import { descriptorsOfSet, irqLine, overlaps, stepOf } from "@plugbus/pnp-format";
import type { DeviceOptions, ResourceKind } from "@plugbus/pnp-format";
import { Budget } from "../budget.js";
import { KINDS } from "../model/pins.js";
import type { Narrowing, RestrictedRequest } from "../model/restrictions.js";
import type { DeviceRequest, Pin, Problem, Solution } from "../problem.js";
import { VIDEO_AREA } from "../rules/board.js";
import { lastStart, narrowedTo, offers } from "../rules/descriptors.js";
import { solve } from "../solve.js";
import { dosDefaultsOf, hasDefault, startFor, type DosDefault } from "./dos-defaults.js";
import { comparePlans } from "./score.js";
import { ValueAssignment } from "./value-assignment.js";

/**
 * The budget for each search for a plan with other dependent sets. Twelve real cards need less than
 * half of it.
 */
const RESOLVE_BUDGET = 2_000_000;

interface DosWish {
  readonly device: number;
  readonly wanted: DosDefault;
}

/**
 * Picks, among the plans that are as good as the solution, the one that an owner would want. In
 * this order, it keeps what DOS programs assume, keeps the present values of a device that has to
 * move, stays out of the video area, and takes the `preferred` values and those of the best set.
 */
export function breakTies(problem: Problem, solution: Solution): Solution {
  const budget = new Budget();
  const assignments = budget.attempt(() => new TieBreaker(problem, solution, budget).run());
  return assignments ? { ...solution, assignments } : solution;
}

class TieBreaker {
  private readonly problem: Problem;
  private readonly solution: Solution;
  private readonly budget: Budget;
  /** The devices, each with the DOS defaults that it has been granted. */
  private requests: readonly RestrictedRequest[];
  private values: ValueAssignment;

  constructor(problem: Problem, solution: Solution, budget: Budget) {
    this.problem = problem;
    this.solution = solution;
    this.budget = budget;
    this.requests = problem.devices;
    this.values = new ValueAssignment(problem.devices, problem.reservations, solution, budget);
  }

  run(): Solution["assignments"] {
    const { devices } = this.problem;
    const wishes = this.dosWishes();
    for (const wish of wishes.filter((each) => this.needsNoMove(each))) {
      const rivals = wishes.filter(
        ({ wanted }) =>
          wanted.role === wish.wanted.role && wanted.starts[0] === wish.wanted.starts[0],
      );
      // Changing sets means solving again, which is not worthwhile just to move a default from one
      // device to another.
      const isUnclaimed = !rivals.some((rival) => rival !== wish && this.has(rival));
      this.grant(
        wish,
        rivals[0] === wish && (isUnclaimed || devices[wish.device]?.present !== undefined),
      );
    }

    const narrowEach = (narrowingsOf: (request: DeviceRequest) => Narrowing[]): void =>
      devices.forEach((request, device) => {
        for (const narrowing of narrowingsOf(request)) this.values.narrow(device, narrowing);
      });
    narrowEach(({ present }) => narrowingsOfPin(present ?? {}));
    for (const wish of wishes.filter((each) => !this.needsNoMove(each))) this.grant(wish, false);
    for (const { device, wanted } of wishes) {
      const { substitutes: starts } = wanted;
      if (starts && !hasDefault(wanted, this.values.assignments()[device]?.resources ?? []))
        this.grant({ device, wanted: { ...wanted, starts } }, false);
    }
    narrowEach(({ options }) =>
      options.entries.some(({ descriptor }) => descriptor.kind === "mem")
        ? [0, 1, 2, 3].map(aboveVideoArea)
        : [],
    );
    narrowEach(({ preferred = [], options }) =>
      [...preferred, valuesOfBestSet(options)].flatMap(narrowingsOfPin),
    );
    return this.values.assignments();
  }

  /**
   * The defaults to grant, in order: the Sound Blaster's come first. Among devices, a dedicated
   * MIDI interface comes first, then the device that could have the most defaults, then the one
   * that already has the most.
   */
  private dosWishes(): DosWish[] {
    const isMidiLine = ({ wanted }: DosWish): boolean =>
      wanted.role === "MIDI" && wanted.kind === "irq";
    const weightOf = (own: readonly DosWish[]): number =>
      (own.some(isMidiLine) ? 1000 : 0) +
      10 * own.length +
      own.filter((wish) => this.has(wish)).length;
    const isBlaster = ({ wanted }: DosWish): number => Number(wanted.role === "Sound Blaster");
    return this.problem.devices
      .map(({ options, present }, device) =>
        this.solution.assignments[device]
          ? dosDefaultsOf(options, present).map((wanted) => ({ device, wanted }))
          : [],
      )
      .sort((a, b) => weightOf(b) - weightOf(a))
      .flat()
      .sort((a, b) => isBlaster(b) - isBlaster(a));
  }

  /** Whether the solution that was given meets a wish. */
  private has({ device, wanted }: DosWish): boolean {
    return hasDefault(wanted, this.solution.assignments[device]?.resources ?? []);
  }

  /** A default is no reason to change a jumper that could stay as it is. */
  private needsNoMove({ device, wanted }: DosWish): boolean {
    const present = this.problem.devices[device]?.present;
    if (!present) return true;
    const lineOf = (start: number): number => (wanted.kind === "irq" ? irqLine(start) : start);
    return (present[wanted.kind] ?? []).some(
      (start) => start !== null && wanted.starts.includes(lineOf(start)),
    );
  }

  private grant({ device, wanted }: DosWish, mayChangeSets: boolean): void {
    const request = this.requests[device] as RestrictedRequest;
    const present = request.present?.[wanted.kind] ?? [];
    const starts = wanted.starts.toSorted(
      (a, b) => Number(present.includes(b)) - Number(present.includes(a)),
    );
    const isWorthMoves =
      request.present !== undefined || (wanted.role === "Sound Blaster" && wanted.kind === "io");
    for (const start of starts) {
      // A card with two IRQs keeps the default on the one that has it now.
      const holder = present.includes(start) ? present.indexOf(start) : wanted.position;
      const narrowing: Narrowing = (descriptor, position) =>
        position === (holder ?? position) &&
        startFor({ ...wanted, starts: [start] }, descriptor) !== undefined
          ? narrowedTo(descriptor, start)
          : undefined;
      const narrowings = [...(request.narrowings ?? []), narrowing];
      const requests = this.requests.with(device, { ...request, narrowings });
      const isReserved = (): boolean =>
        this.problem.reservations.some((held) =>
          overlaps(held, { kind: wanted.kind, start, size: 1 }),
        );
      if (
        this.values.narrow(device, narrowing) ||
        (mayChangeSets && !isReserved() && this.changeSets(requests, isWorthMoves))
      ) {
        this.requests = requests;
        return;
      }
    }
  }

  /**
   * Takes a plan in which the narrowed devices all work, if there is one that is as good. To keep a
   * default that a card has now, or to give a Sound Blaster 0x220, it may move more of the other cards.
   */
  private changeSets(requests: readonly RestrictedRequest[], isWorthMoves: boolean): boolean {
    const { problem, solution } = this;
    const judged = isWorthMoves ? problem.devices.map(freeToMove) : problem.devices;
    const { reservations } = problem;
    if (!solution.optimal) return false;
    const devices = requests.map((one) => (one.narrowings ? { ...one, required: true } : one));
    const other = solve({ devices, reservations }, { budget: RESOLVE_BUDGET });
    const hasAll = requests.every(({ narrowings }, at) => !narrowings || other.assignments[at]);
    if (!hasAll || comparePlans(judged, other.assignments, this.values.assignments()) < 0)
      return false;
    this.values = new ValueAssignment(requests, reservations, other, this.budget);
    return true;
  }
}

/** The same request, with no cost for moving the device from its present values. */
function freeToMove({ present, ...request }: DeviceRequest): DeviceRequest {
  const { entries, priorities } = request.options;
  return present
    ? { ...request, options: { entries, priorities: priorities.map(() => 0) } }
    : request;
}

function narrowingsOfPin(pin: Pin): Narrowing[] {
  const exactly =
    (kind: ResourceKind, wanted: number, start: number): Narrowing =>
    (descriptor, position) =>
      descriptor.kind === kind && position === wanted && offers(descriptor, start)
        ? narrowedTo(descriptor, start)
        : undefined;
  return KINDS.flatMap((kind) =>
    (pin[kind] ?? []).flatMap((start, position) =>
      start === null ? [] : exactly(kind, position, start),
    ),
  );
}

function aboveVideoArea(wanted: number): Narrowing {
  const end = VIDEO_AREA.start + VIDEO_AREA.size;
  return (descriptor, position) => {
    if (descriptor.kind !== "mem" || position !== wanted) return undefined;
    const step = stepOf(descriptor);
    const skipped = descriptor.min < end && step > 0 ? Math.ceil((end - descriptor.min) / step) : 0;
    const min = descriptor.min + skipped * step;
    return min >= end && min <= lastStart(descriptor) ? { ...descriptor, min } : undefined;
  };
}

/** The values that the first set of the best priority leaves no choice about. */
function valuesOfBestSet(options: DeviceOptions): Pin {
  const { priorities } = options;
  const pin: Record<ResourceKind, (number | null)[]> = { io: [], mem: [], irq: [], dma: [] };
  if (priorities.length < 2) return pin;
  const best = priorities.indexOf(priorities.reduce((a, b) => Math.min(a, b)));
  for (const one of descriptorsOfSet(options, best)) {
    const starts =
      one.kind === "irq"
        ? one.lines
        : one.kind === "dma"
          ? one.channels
          : [one.min, lastStart(one)];
    pin[one.kind].push(new Set(starts).size === 1 ? (starts[0] ?? null) : null);
  }
  return pin;
}
