import { guessedSettings, settingsOf } from "@plugbus/catalogue";
import {
  withoutReservation,
  type Change,
  type MachineDescription,
} from "@plugbus/machine-description";
import { overlaps, plainResource } from "@plugbus/pnp-format";
import {
  DEFAULT_BUDGET,
  describeResource,
  jumperOptions,
  listed,
  remedyTester,
  slotHas,
} from "@plugbus/resource-solver";
import type { Sacrifice } from "@plugbus/resource-solver";
import type { Platform } from "../../survey/platform.js";
import { isRunning, type OwnedReservation, type SurveyedDevice } from "../../survey/types.js";
import { assignmentOf } from "../allocation.js";
import { checklistItem } from "../checklist.js";
import type { Outcome } from "../outcome.js";
import type { Reason } from "../reasons.js";
import type { PlanOptions, Suggestion } from "../types.js";
import { Trials } from "./trials.js";

const MOST_SUGGESTIONS = 3;
const BUDGET_SHARE = 0.25;

interface Idea {
  readonly text: string;
  readonly changes: readonly Change[];
  /** The same in the solver's terms, where it has them. */
  readonly sacrifice?: Sacrifice | undefined;
}

/** Thinks of changes that might let a device work, and keeps those that are shown to. */
export class Adviser {
  readonly #description: MachineDescription;
  readonly #outcome: Outcome;
  readonly #trials: Trials;
  /** The solver alone can judge an idea if no device is in conflict, which only a whole plan shows. */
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
    for (const idea of this.#ideas(device, reason)) {
      const suggestion = this.#check(device, idea);
      if (suggestion) suggestions.push(suggestion);
      if (suggestions.length === MOST_SUGGESTIONS) break;
    }
    if (suggestions.length === 0) return this.#insist(device);
    const givesUp = ({ changes }: Suggestion): number =>
      Number(changes.some(({ type }) => type === "skip"));
    return suggestions.sort((a, b) => givesUp(a) - givesUp(b) || b.gain - a.gain);
  }

  /** When no other change helps, several devices have to make way. */
  #insist(device: SurveyedDevice): Suggestion[] {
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

  /** The mildest first: a move comes before giving anything up. */
  *#ideas(device: SurveyedDevice, { devices, reservations }: Reason): Generator<Idea> {
    const { movable, problem } = this.#outcome.allocation;
    const owners = reservations.flatMap(({ owner }) => (typeof owner === "string" ? [] : owner));
    const concerned = [...new Set([...devices, ...owners, device])];
    for (const { label, address, wishes } of concerned) {
      if (wishes.pin)
        yield { text: `drop the pin of ${label}`, changes: [{ type: "unpin", device: address }] };
    }
    for (const reservation of reservations)
      yield* this.#release(reservation, problem.reservations.indexOf(reservation));

    // A card is tried alone, then with the others concerned, and then with all that might move.
    const isFixed = (one: SurveyedDevice): boolean =>
      (one.card !== undefined || one.address.section === "eisa") &&
      isRunning(one) &&
      !one.options &&
      !one.exclusion;
    const fixed = concerned.filter(isFixed);
    const alone = fixed.flatMap((card) => this.#moves(device, [card]));
    yield* alone;
    if (alone.length === 0 && fixed.length > 0) {
      const together = fixed.length > 1 ? this.#moves(device, fixed) : [];
      yield* together.length > 0
        ? together
        : this.#moves(device, this.#outcome.devices.filter(isFixed));
    }

    for (const other of concerned.filter((one) => one !== device).reverse()) {
      const { label, address, pnp, card, exclusion } = other;
      if (exclusion ?? (address.section === "eisa" || (pnp?.active && !pnp.capabilities.disable)))
        continue;
      const verb = card ? (card.origin === "onboard" ? "switch off" : "take out") : "give up";
      const sacrifice =
        movable.includes(other) && !isRunning(other)
          ? { device: movable.indexOf(other) }
          : undefined;
      yield { text: `${verb} ${label}`, changes: [{ type: "skip", device: address }], sacrifice };
    }
  }

  #release(reservation: OwnedReservation, index: number): Idea[] {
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
        sacrifice: isOnce ? { reservation: index } : undefined,
      },
    ];
  }

  /** Lets cards that a plan leaves alone go wherever their jumpers are known or likely to reach. */
  #moves(beneficiary: SurveyedDevice, cards: readonly SurveyedDevice[]): Idea[] {
    const devices = this.#outcome.devices.map((device) => {
      const { card, holds, wishes } = device;
      const loosened =
        device === beneficiary ? { ...device, wishes: { ...wishes, required: true } } : device;
      if (!cards.includes(device)) return loosened;
      const unknown = {
        label: device.label,
        chip: card?.chip?.name,
        resources: holds,
        decode: card?.decode ?? 16,
      };
      const settings = card?.jumpers
        ? settingsOf(card.jumpers, card.resources, card.slot, card.decode)
        : guessedSettings(unknown);
      return { ...loosened, options: jumperOptions(settings, holds) };
    });
    const outcome = this.#trials.plan({ ...this.#outcome, devices });
    if (outcome?.statuses[this.#outcome.devices.indexOf(beneficiary)] !== "configured") return [];
    const items = cards.flatMap((card) => {
      const index = this.#outcome.devices.indexOf(card);
      const assignment = assignmentOf(outcome.allocation, devices[index] ?? card);
      const item = assignment && checklistItem(this.#description, card, index, assignment);
      return item ? { ...item, card } : [];
    });
    if (items.length === 0) return [];
    const guessed = items.filter(({ card }) => !card.card?.jumpers);
    const needsLongSlot = guessed.some(
      ({ card, steps }) =>
        card.card &&
        card.holds.every((one) => slotHas("8-bit", one)) &&
        steps.some(({ to }) => to && !slotHas("8-bit", to)),
    );
    const proviso =
      guessed.length === 0
        ? ""
        : `, if ${items.length > 1 ? "their" : "its"} ${guessed[0]?.card.card ? "jumpers" : "settings"} allow that${needsLongSlot ? " (it takes a 16-bit card)" : ""}`;
    const moves = items.map(
      ({ label, method, steps }) =>
        `${label}${steps[0]?.text.startsWith("from ") ? "" : "'s"} ${listed(steps.map(({ text }) => text))}${method === "jumpers" ? "" : ` in the ${method}`}`,
    );
    return [
      {
        text: `move ${moves.join("; and ")}${proviso}`,
        changes: items.flatMap(({ changes }) => changes),
      },
    ];
  }

  /** What an idea frees might go to another device that is left out, unless this one is required. */
  #check(device: SurveyedDevice, { text, changes: own, sacrifice }: Idea): Suggestion | undefined {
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
    const gain =
      isQuick && this.#testRemedy
        ? this.#testRemedy(allocation.movable.indexOf(device), sacrifice)
        : this.#gainOf(device, changes);
    if (gain === null || gain < (own[0]?.type === "skip" ? 0 : 1)) return undefined;
    return { text: hasRival ? `${text}, and require this device` : text, changes, gain };
  }

  /** How many more devices work after the changes; null if this one does not. */
  #gainOf({ address }: SurveyedDevice, changes: readonly Change[]): number | null {
    const after = this.#trials.after(changes);
    const isSame = (one: SurveyedDevice): boolean =>
      JSON.stringify(one.address) === JSON.stringify(address);
    if (after?.statuses[after.devices.findIndex(isSame)] !== "configured") return null;
    const count = ({ statuses }: Outcome): number =>
      statuses.filter((status) => status === "configured").length;
    return count(after) - count(this.#outcome);
  }
}
