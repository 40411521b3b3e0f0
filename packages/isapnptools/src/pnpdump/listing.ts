import { descriptorOfTag, hex, IsaPnpValue } from "@plugbus/pnp-format";
import type { Descriptor, LogicalDevice, Tag } from "@plugbus/pnp-format";
import {
  bankOf,
  comment,
  deviceOpening,
  isSpellable,
  memoryClause,
  nameClause,
  settingClause,
} from "../conf/statements.js";
import type { Bank } from "../conf/statements.js";
import { LIMITS } from "../limits.js";
import { formatIdentifier, formatIdentity } from "../text/identity.js";
import { wrapped } from "../text/words.js";
import { undeclaredPortOffsets } from "../wavetable.js";
import { deviceAbilities, factOf, hasRangeCheck, stringOf, vendorLine } from "./card-facts.js";
import type { DeviceTag } from "./card-facts.js";
import type { DeviceChoice } from "./choose.js";
import { linesOf, resourceFacts } from "./resource-facts.js";
import type { FoundCard } from "./scan.js";

export interface ListingOptions {
  readonly masks: boolean;
  /** With --config: the choices for each card's devices. */
  readonly choices: readonly (readonly DeviceChoice[])[] | undefined;
  /** For each card, the devices that are running now. */
  readonly active: readonly (readonly number[])[];
}

const Indent = { card: "", device: "    ", set: "      " } as const;

/** How many descriptors of each bank have been listed. */
type Counts = Record<Bank, number>;

/** Where the listing stands in the tags of one logical device. */
interface DeviceState {
  readonly choice: DeviceChoice | undefined;
  readonly hasRangeCheck: boolean;
  counts: Counts;
  /** The counts before the first dependent set, from which each set starts again. */
  countsBeforeSets: Counts | undefined;
  /** Among the device's option entries. */
  position: number;
}

/** The body of pnpdump's output: every tag of every card, with the clauses that would set it. */
export class Listing {
  readonly #lines: string[] = [];
  readonly #options: ListingOptions;
  /** As in the original, this is not reset between cards. */
  #indent: string = Indent.card;
  /** The latest string tag of the card, which names the device. */
  #name: string | undefined;
  /** A running device refuses the range check, and can spoil that of another. */
  readonly #anyActive: boolean;

  constructor(options: ListingOptions) {
    this.#options = options;
    this.#anyActive = options.active.some((devices) => devices.length > 0);
  }

  list(cards: readonly FoundCard[]): string[] {
    const named = new Set<string>();
    for (const card of cards) {
      const identity = formatIdentity(card);
      const isUnique = isSpellable(card) && !named.has(identity.toUpperCase());
      named.add(identity.toUpperCase());
      this.#card(card, isUnique ? `CONFIGURE ${identity}` : `CSN ${card.csn}`);
    }
    return this.#lines;
  }

  #add(...lines: string[]): void {
    this.#lines.push(...lines);
  }

  #fact(text: string, depth = 1): void {
    this.#add(comment(this.#indent.repeat(depth) + text));
  }

  #advice(text: string): void {
    for (const line of wrapped(text)) this.#add(comment(line));
  }

  #card(card: FoundCard, which: string): void {
    this.#name = undefined;
    this.#add(
      `# Card ${card.csn}: (serial identifier ${formatIdentifier(card.identifier)})`,
      vendorLine(card),
      ...card.discrepancies,
    );
    if (card.tags[0]?.tag.type !== "version")
      this.#advice("The card has no version tag at its start.");
    for (const { tag } of card.tags) {
      if (tag.type === "logical-device") break;
      this.#plainTag(tag);
    }
    card.devices
      .slice(0, LIMITS.devices)
      .forEach((device, logical) => this.#device(card, which, device, logical));
    if (card.devices.length > LIMITS.devices) {
      this.#advice(
        `The card declares ${card.devices.length} devices; the rest cannot be selected.`,
      );
    }
    if (card.tags.at(-1)?.tag.type === "end") {
      this.#add(`# End tag... Checksum ${hex(card.dataSum, 2)} (${card.dataSum ? "BAD" : "OK"})`);
    } else {
      this.#advice(`The resource data breaks off at byte ${hex(card.end)}, with no end tag.`);
    }
    this.#add("");
  }

  #plainTag(tag: Tag): void {
    this.#name = stringOf(tag) ?? this.#name;
    const fact = factOf(tag);
    if (fact !== undefined) this.#fact(fact);
  }

  #device(card: FoundCard, which: string, device: LogicalDevice, logical: number): void {
    const [first, ...tags] = device.tags.map(({ tag }) => tag);
    if (first?.type !== "logical-device") return;
    const choice = this.#options.choices?.[card.csn - 1]?.[logical];
    this.#heading(first, device, choice);
    this.#add("", deviceOpening(which, logical));

    const state: DeviceState = {
      choice,
      hasRangeCheck: hasRangeCheck(first),
      counts: { io: 0, irq: 0, dma: 0, memory24: 0, memory32: 0 },
      countsBeforeSets: undefined,
      position: 0,
    };
    for (const tag of tags) this.#deviceTag(tag, state);

    this.#add(` ${nameClause(card, logical, this.#name)}`);
    const isLeftOut = choice !== undefined && "reason" in choice;
    // What it holds now may have been given to another device.
    if (isLeftOut && this.#options.active[card.csn - 1]?.includes(logical)) this.#add("  (ACT N)");
    this.#add(`${choice && !isLeftOut ? " " : "#"} (ACT Y)`, "))");
  }

  #heading(tag: DeviceTag, device: LogicalDevice, choice: DeviceChoice | undefined): void {
    this.#indent = Indent.device;
    this.#add("#", comment(`Logical device id ${tag.id}`));
    for (const ability of deviceAbilities(tag)) this.#fact(ability);
    this.#add("#");
    if (!choice) {
      this.#advice(
        "To use this device, take the # off the lines that you want and off its ACT line.",
      );
      this.#advice(
        "Each line shows the lowest value; the comments above it say what else will do.",
      );
    } else if ("reason" in choice) {
      this.#advice(`Left out: ${choice.reason}.`);
    } else {
      this.#advice("The lines without a # are the settings that were chosen.");
    }
    const offsets = undeclaredPortOffsets(device).map((offset) => hex(offset));
    if (offsets.length > 0) {
      this.#advice(
        `Hint: it also needs ports ${offsets.join(" and ")} above its base, which the card does not declare. Add them as the next IO clauses.`,
      );
    }
  }

  #deviceTag(tag: Tag, state: DeviceState): void {
    const descriptor = descriptorOfTag(tag);
    if (descriptor) {
      this.#resource(tag, descriptor, state);
      return;
    }
    if (tag.type === "start-dependent") {
      this.#add("");
      if (!state.countsBeforeSets) this.#add("# Use only one of the following sets.", "");
      state.countsBeforeSets ??= state.counts;
      state.counts = { ...state.countsBeforeSets };
    } else if (tag.type === "end-dependent") {
      this.#add("");
      this.#indent = Indent.device;
    }
    this.#plainTag(tag);
    if (tag.type === "start-dependent") this.#indent = Indent.set;
  }

  #resource(tag: Tag, descriptor: Descriptor, state: DeviceState): void {
    const { choice } = state;
    const position = state.position++;
    const chosen = choice && "values" in choice ? choice.values.get(position) : undefined;
    const counted = state.counts[bankOf(descriptor)]++;
    const index = chosen?.index ?? counted;
    const facts = resourceFacts(tag, descriptor, { masks: this.#options.masks, index });
    for (const { text, depth } of facts) this.#fact(text, depth);

    const start = chosen?.start ?? lowestValue(descriptor);
    if (start === undefined) return;
    const check = state.hasRangeCheck && !(chosen && this.#anyActive);
    const clause = `${chosen ? " " : "#"} ${settingClause(descriptor, index, start, { check })}`;
    if (descriptor.kind !== "mem" || descriptor.addressBits === 32) {
      this.#add(clause);
      return;
    }
    this.#advice("A card takes one of these two forms: its upper limit, or its length.");
    this.#add(clause, `# ${memoryClause(descriptor, index, start, "r")}`);
  }
}

function lowestValue(descriptor: Descriptor): number | undefined {
  if (descriptor.kind === "irq") return linesOf(descriptor.lines)[0];
  if (descriptor.kind === "dma") return descriptor.channels[0] ?? IsaPnpValue.noDma;
  return descriptor.min;
}
