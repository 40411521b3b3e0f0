import { withoutReservation } from "@plugbus/machine-description";
import type { Change, MachineDescription } from "@plugbus/machine-description";
import { overlaps, plainResource } from "@plugbus/pnp-format";
import {
  DEFAULT_BUDGET,
  describeResource,
  remedyTester,
  type Sacrifice,
} from "@plugbus/resource-solver";
import type { Platform } from "../../survey/platform.js";
import { isRunning, type OwnedReservation, type SurveyedDevice } from "../../survey/types.js";
import type { Outcome } from "../outcome.js";
import type { Reason } from "../reasons.js";
import type { PlanOptions, Suggestion } from "../types.js";
import { freeToMove, isUnmovedByPlans, movesIn } from "./moves.js";
import { Trials } from "./trials.js";

const MAX_SUGGESTIONS = 3;
const BUDGET_SHARE = 0.25;

interface Candidate {
  readonly text: string;
  readonly changes: readonly Change[];
  /**
   * The same changes as a sacrifice that the solver can test quickly, if they can be expressed as
   * one.
   */
  readonly sacrifice?: Sacrifice | undefined;
}

/** The result of a trial plan in which some cards were free to move. */
interface MoveTrial {
  readonly statuses: Outcome["statuses"];
  readonly candidate: Candidate | undefined;
}

/** Generates changes that might let a device work, and keeps those that a trial plan confirms. */
export class Adviser {
  readonly #description: MachineDescription;
  readonly #outcome: Outcome;
  readonly #trials: Trials;
  readonly #moveTrials = new Map<string, MoveTrial>();
  /**
   * The quick test of a change. It is undefined if any device is in conflict, because only a full
   * plan shows whether a change ends a conflict.
   */
  readonly #testRemedy: ReturnType<typeof remedyTester> | undefined;

  constructor(
    description: MachineDescription,
    platform: Platform,
    outcome: Outcome,
    options: PlanOptions,
  ) {
    const budget = (options.budget ?? DEFAULT_BUDGET) * BUDGET_SHARE;
    const { problem, solution } = outcome.allocation;
    this.#description = description;
    this.#outcome = outcome;
    this.#trials = new Trials(description, platform, options, budget);
    this.#testRemedy = outcome.statuses.includes("conflict")
      ? undefined
      : remedyTester(problem, solution, { budget });
  }

  suggest(device: SurveyedDevice, reason: Reason): Suggestion[] {
    const suggestions: Suggestion[] = [];
    for (const candidate of this.#candidates(device, reason)) {
      const suggestion = this.#check(device, candidate);
      if (suggestion) suggestions.push(suggestion);
      if (suggestions.length === MAX_SUGGESTIONS) break;
    }
    if (suggestions.length === 0) return this.#suggestRequiring(device);
    const givesUp = ({ changes }: Suggestion): number =>
      Number(changes.some(({ type }) => type === "skip"));
    return suggestions.sort((a, b) => givesUp(a) - givesUp(b) || b.gain - a.gain);
  }

  /**
   * The last resort: suggests requiring the device, at the cost of the devices that it displaces.
   */
  #suggestRequiring(device: SurveyedDevice): Suggestion[] {
    const { devices, statuses: before } = this.#outcome;
    if (before[devices.indexOf(device)] !== "left-out") return [];
    const changes: Change[] = [{ type: "require", device: device.address }];
    const gain = this.#gainOf(device, changes);
    if (gain === null) return [];
    const after = this.#trials.after(changes)?.statuses ?? [];
    const lost = devices.filter(
      (_, at) => before[at] === "configured" && after[at] !== "configured",
    );
    const cost = lost.map(({ label }) => label).join(" and ");
    return [{ text: `require this device${cost && `, at the cost of ${cost}`}`, changes, gain }];
  }

  /** The changes to try, the least drastic first: moving a card comes before giving up a device. */
  *#candidates(device: SurveyedDevice, { devices, reservations }: Reason): Generator<Candidate> {
    const { movable, problem } = this.#outcome.allocation;
    const owners = reservations.flatMap(({ owner }) => (typeof owner === "string" ? [] : owner));
    const concerned = [...new Set([...devices, ...owners, device])];
    for (const { label, address, wishes } of concerned) {
      if (wishes.pin)
        yield { text: `drop the pin of ${label}`, changes: [{ type: "unpin", device: address }] };
    }
    for (const reservation of reservations)
      yield* this.#freeReservation(reservation, problem.reservations.indexOf(reservation));

    // A card is tried alone, then with the others concerned, and then with all that might move.
    const fixed = concerned.filter(isUnmovedByPlans);
    const alone = fixed.flatMap((card) => this.#moves(device, [card]));
    yield* alone;
    if (alone.length === 0 && fixed.length > 0) {
      const together = fixed.length > 1 ? this.#moves(device, fixed) : [];
      yield* together.length > 0
        ? together
        : this.#moves(device, this.#outcome.devices.filter(isUnmovedByPlans));
    }

    for (const other of concerned.filter((one) => one !== device).reverse()) {
      const { label, address, pnp, card, exclusion } = other;
      if (exclusion ?? (address.section === "eisa" || (pnp?.active && !pnp.capabilities.disable)))
        continue;
      const verb = card ? (card.origin === "onboard" ? "switch off" : "take out") : "give up";
      const held = problem.reservations.flatMap(({ owner }, at) => (owner === other ? at : []));
      const index = movable.indexOf(other);
      const sacrifice =
        index < 0 ? { reservations: held } : isRunning(other) ? undefined : { device: index };
      yield { text: `${verb} ${label}`, changes: [{ type: "skip", device: address }], sacrifice };
    }
  }

  #freeReservation(reservation: OwnedReservation, index: number): Candidate[] {
    const resource = plainResource(reservation);
    const text = `free ${describeResource(resource)}`;
    if (reservation.owner === "cmdline") {
      const cmdline = withoutReservation(this.#description.cmdline, resource);
      return [
        { text: `${text} in ${reservation.holder}`, changes: [{ type: "cmdline", cmdline }] },
      ];
    }
    if (reservation.owner !== "reserved") return [];
    // The description may list it twice, or as the other name of an XT's IRQ 2.
    const isOnce = this.#description.reserved.filter((one) => overlaps(one, resource)).length === 1;
    return [
      {
        text,
        changes: [{ type: "free", resource }],
        sacrifice: isOnce ? { reservations: [index] } : undefined,
      },
    ];
  }

  /** The moves of these cards that let a device work. What helps most devices is tried first. */
  #moves(beneficiary: SurveyedDevice, cards: readonly SurveyedDevice[]): Candidate[] {
    const { devices } = this.#outcome;
    const indexes = cards.map((card) => devices.indexOf(card));
    const planWith = (required?: SurveyedDevice): MoveTrial => {
      const withFreedCards = devices.map((device) => {
        if (device === required) return { ...device, wishes: { ...device.wishes, required: true } };
        return cards.includes(device) ? freeToMove(device) : device;
      });
      const outcome = this.#trials.plan({ ...this.#outcome, devices: withFreedCards });
      const helps = outcome && countConfigured(outcome) > countConfigured(this.#outcome);
      return {
        statuses: outcome?.statuses ?? [],
        candidate: helps ? movesIn(outcome, indexes, this.#description) : undefined,
      };
    };
    const shared = this.#moveTrials.get(indexes.join()) ?? planWith();
    this.#moveTrials.set(indexes.join(), shared);
    const works = ({ statuses }: MoveTrial): boolean =>
      statuses[devices.indexOf(beneficiary)] === "configured";
    if (!shared.candidate) return [];
    if (works(shared) || this.#check(beneficiary, shared.candidate)) return [shared.candidate];
    const own = isRunning(beneficiary) ? shared : planWith(beneficiary);
    return own.candidate && works(own) ? [own.candidate] : [];
  }

  /**
   * Tests a change. If other devices are left out too, they might take the resources that it frees,
   * so the suggestion then also marks this device as required.
   */
  #check(
    device: SurveyedDevice,
    { text, changes: own, sacrifice }: Candidate,
  ): Suggestion | undefined {
    const { devices, statuses, allocation } = this.#outcome;
    const isWaiting = (one: SurveyedDevice): boolean =>
      statuses[devices.indexOf(one)] === "left-out" && allocation.movable.includes(one);
    const hasRival =
      isWaiting(device) && allocation.movable.some((one) => one !== device && isWaiting(one));
    const changes: Change[] = hasRival
      ? [...own, { type: "require", device: device.address }]
      : [...own];
    const isQuick =
      sacrifice && hasRival && !own.some((change) => this.#trials.needsNewScan(change));
    const inSolver = isQuick
      ? this.#testRemedy?.(allocation.movable.indexOf(device), sacrifice)
      : undefined;
    // The solver does not count a device that it knows only by its reservations.
    const uncounted = own[0]?.type === "skip" && sacrifice && "reservations" in sacrifice ? 1 : 0;
    const gain =
      inSolver === undefined
        ? this.#gainOf(device, changes)
        : inSolver === null
          ? null
          : inSolver - uncounted;
    if (gain === null || gain < (own[0]?.type === "skip" ? 0 : 1)) return undefined;
    return { text: hasRival ? `${text}, and require this device` : text, changes, gain };
  }

  /** How many more devices work after the changes; null if this one does not. */
  #gainOf({ address }: SurveyedDevice, changes: readonly Change[]): number | null {
    const after = this.#trials.after(changes);
    const isSame = (one: SurveyedDevice): boolean =>
      JSON.stringify(one.address) === JSON.stringify(address);
    if (after?.statuses[after.devices.findIndex(isSame)] !== "configured") return null;
    return countConfigured(after) - countConfigured(this.#outcome);
  }
}

function countConfigured({ statuses }: Outcome): number {
  return statuses.filter((status) => status === "configured").length;
}
