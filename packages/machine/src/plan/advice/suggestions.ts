import { guessedSettings } from "@plugbus/catalogue";
import {
  applyChanges,
  withoutReservation,
  type Change,
  type MachineDescription,
} from "@plugbus/machine-description";
import { plainResource } from "@plugbus/pnp-format";
import { DEFAULT_BUDGET, describeResource } from "@plugbus/resource-solver";
import { Platform } from "../../survey/platform.js";
import type { OwnedReservation, SurveyedDevice } from "../../survey/types.js";
import { assignmentOf } from "../allocation.js";
import { differences } from "../checklist.js";
import { findOutcome, type Outcome } from "../outcome.js";
import type { Reason } from "../reasons.js";
import type { PlanOptions, Suggestion } from "../types.js";

const MOST_SUGGESTIONS = 3;
const BUDGET_SHARE = 0.25;

interface Idea {
  readonly text: string;
  readonly change: Change;
}

/** Thinks of small changes that might let a part work, and keeps those that do when planned. */
export class Adviser {
  readonly #description: MachineDescription;
  readonly #outcome: Outcome;
  readonly #quirks: boolean | undefined;
  readonly #tried = new Map<string, Outcome["statuses"] | undefined>();
  #budget: number;

  constructor(description: MachineDescription, outcome: Outcome, options: PlanOptions) {
    this.#description = description;
    this.#outcome = outcome;
    this.#quirks = options.quirks;
    this.#budget = (options.budget ?? DEFAULT_BUDGET) * BUDGET_SHARE;
  }

  suggest(part: SurveyedDevice, reason: Reason): Suggestion[] {
    const suggestions: Suggestion[] = [];
    for (const idea of this.#ideas(part, reason)) {
      const suggestion = this.#check(part, idea);
      if (suggestion) suggestions.push(suggestion);
      if (suggestions.length === MOST_SUGGESTIONS) break;
    }
    if (suggestions.length === 0) return this.#insist(part);
    return suggestions.sort((a, b) => b.gain - a.gain);
  }

  /** When no single change helps, several devices have to make way. */
  #insist(part: SurveyedDevice): Suggestion[] {
    const { devices: parts, statuses: before } = this.#outcome;
    if (before[parts.indexOf(part)] !== "left-out") return [];
    const changes: Change[] = [{ type: "require", device: part.address }];
    const after = this.#statusesAfter(changes);
    if (after?.[parts.indexOf(part)] !== "configured") return [];
    const lost = parts.filter((_, at) => before[at] === "configured" && after[at] !== "configured");
    const cost = lost.map(({ label }) => label).join(" and ");
    const text = `require this device${cost && `, at the cost of ${cost}`}`;
    return [{ text, changes, gain: countConfigured(after) - countConfigured(before) }];
  }

  /** The mildest first. */
  *#ideas(
    part: SurveyedDevice,
    { devices: parts, reservations: holdings }: Reason,
  ): Generator<Idea> {
    for (const { label, address, wishes } of parts) {
      if (!wishes.pin) continue;
      yield { text: `drop the pin of ${label}`, change: { type: "unpin", device: address } };
    }
    const owners = new Set(parts);
    for (const holding of holdings) {
      if (typeof holding.owner !== "string") owners.add(holding.owner);
      const idea = this.#release(holding, part);
      if (idea) yield idea;
    }
    for (const { label, address, pnp } of [...owners].filter((other) => other !== part).reverse()) {
      if ((pnp?.active && !pnp.capabilities.disable) || address.section === "eisa") continue;
      const text = `${address.section === "isa" ? "take out" : "give up"} ${label}`;
      yield { text, change: { type: "skip", device: address } };
    }
  }

  #release(holding: OwnedReservation, beneficiary: SurveyedDevice): Idea | undefined {
    const { owner } = holding;
    const resource = plainResource(holding);
    const text = `free ${describeResource(resource)}`;
    if (owner === "reserved") return { text, change: { type: "free", resource } };
    if (owner === "cmdline") {
      const cmdline = withoutReservation(this.#description.cmdline, resource);
      return { text: `${text} in ${holding.holder}`, change: { type: "cmdline", cmdline } };
    }
    const hasUnknownJumpers =
      typeof owner !== "string" && owner.address.section === "isa" && !owner.options;
    return hasUnknownJumpers ? this.#moveJumper(owner, holding, beneficiary) : undefined;
  }

  #moveJumper(
    owner: SurveyedDevice,
    holding: OwnedReservation,
    beneficiary: SurveyedDevice,
  ): Idea | undefined {
    const { index } = owner.address;
    const card = this.#description.isa[index];
    if (!card) return undefined;
    const isa = this.#description.isa.with(index, {
      ...card,
      settings: guessedSettings({ ...card, chip: card.chip?.name }),
    });
    const required: Change = { type: "require", device: beneficiary.address };
    const outcome = this.#plan(applyChanges({ ...this.#description, isa }, [required]));
    const moved = outcome?.devices[this.#outcome.devices.indexOf(owner)];
    const resources = moved && assignmentOf(outcome.allocation, moved)?.resources;
    const move =
      resources &&
      differences(owner.holds, resources)
        .map(({ text }) => text)
        .join(" and ");
    if (!resources || !move) return undefined;
    return {
      text: `move ${owner.label} ${move}, if its jumpers allow that`,
      change: { type: "move", device: owner.address, resources },
    };
  }

  /** What an idea frees may go to another device that is left out, unless this one is required. */
  #check(part: SurveyedDevice, { text, change }: Idea): Suggestion | undefined {
    const index = this.#outcome.devices.indexOf(part);
    const required: Change = { type: "require", device: part.address };
    for (const changes of [[change], [change, required]]) {
      const statuses = this.#statusesAfter(changes);
      if (statuses?.[index] !== "configured") continue;
      const gain = countConfigured(statuses) - countConfigured(this.#outcome.statuses);
      if (gain < (change.type === "skip" ? 0 : 1)) return undefined;
      return {
        text: changes.length > 1 ? `${text}, and require this device` : text,
        changes,
        gain,
      };
    }
    return undefined;
  }

  #statusesAfter(changes: readonly Change[]): Outcome["statuses"] | undefined {
    const key = JSON.stringify(changes);
    if (!this.#tried.has(key)) {
      this.#tried.set(key, this.#plan(applyChanges(this.#description, changes))?.statuses);
    }
    return this.#tried.get(key);
  }

  #plan(description: MachineDescription): Outcome | undefined {
    if (this.#budget <= 0) return undefined;
    const options = { quirks: this.#quirks, budget: this.#budget };
    const outcome = findOutcome(
      Platform.trial(description).survey(description, this.#quirks),
      options,
    );
    // Listing the parts again and looking for conflicts is work too.
    const { allocation, devices: parts, reservations: holdings } = outcome;
    this.#budget -= allocation.work + 1500 * parts.length + 4 * holdings.length ** 2;
    return outcome;
  }
}

function countConfigured(statuses: Outcome["statuses"]): number {
  return statuses.filter((status) => status === "configured").length;
}
