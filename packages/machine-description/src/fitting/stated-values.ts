import { choiceFor, describeChoice, searchKey } from "@plugbus/catalogue";
import type { CardModel, Choice, Jumper, JumperValue } from "@plugbus/catalogue";
import { hex } from "@plugbus/pnp-format";
import { quoted, suggestion, type KeyPath } from "@plugbus/text-input";
import type { WrittenPlacement } from "../sections/isa.js";
import { resourceKinds } from "../sections/resources.js";
import { refuse, type Source } from "../source.js";

/** What a description says of a card's jumpers. "on" leaves the value open. */
export type Stated = Map<Jumper, Choice | "on">;

const MOST_CHOICES_LISTED = 16;

function notOffered(model: CardModel, jumper: Jumper, value: JumperValue): string {
  const all = jumper.choices.map(describeChoice);
  const shown =
    all.length > MOST_CHOICES_LISTED ? [...all.slice(0, 3), "...", ...all.slice(-2)] : all;
  const isAddress = value !== "off" && (jumper.kind === "io" || jumper.kind === "mem");
  return `the ${jumper.title} of ${model.name} cannot be ${isAddress ? hex(value) : value}; it can be ${shown.join(", ")}`;
}

/** Matches the keys base, io, mem, irq, dma and jumpers of a card with its model's jumpers. */
export function statedValues(
  written: WrittenPlacement,
  model: CardModel,
  jumpers: readonly Jumper[],
  path: KeyPath,
  source: Source,
): Stated {
  const stated: Stated = new Map();
  const state = (jumper: Jumper, value: JumperValue | "on", ...key: KeyPath): void => {
    const fail = (problem: string): never => refuse(source, [...path, ...key], problem);
    if (stated.has(jumper)) fail(`the ${jumper.title} is given twice`);
    if (value === "on") stated.set(jumper, value);
    else stated.set(jumper, choiceFor(jumper, value) ?? fail(notOffered(model, jumper, value)));
  };

  for (const kind of resourceKinds) {
    let waiting = jumpers.filter((jumper) => jumper.kind === kind);
    const seen: JumperValue[] = [];
    for (const [index, entry] of (written[kind] ?? []).entries()) {
      let value = entry === "off" ? entry : entry.start;
      const isLinked = (choice: Choice | "on"): boolean =>
        choice !== "on" && choice.slice(1).some(({ start }) => start === value);
      if ([...stated.values()].some(isLinked)) continue;
      // Giving two roles one line or channel, as in ULTRASND, means that the second has none of its own.
      if (seen.includes(value)) value = "off";
      seen.push(value);
      // A list may pass over jumpers, and name ranges in any order, but it starts with the main one.
      const fitting = waiting.find((jumper) => choiceFor(jumper, value));
      const jumper = index === 0 && kind !== "mem" ? waiting[0] : (fitting ?? waiting[0]);
      if (!jumper) {
        refuse(
          source,
          [...path, kind, index],
          `${model.name} has no ${index > 0 ? "further " : ""}${kind} to set`,
        );
      }
      state(jumper, value, kind, index);
      waiting = waiting.filter((other) => other !== jumper);
    }
  }
  if (written.base !== undefined) {
    const base = jumpers.find(({ kind }) => kind === "io");
    state(
      base ?? refuse(source, [...path, "base"], `${model.name} has no ports`),
      written.base,
      "base",
    );
  }
  for (const [name, value] of Object.entries(written.jumpers ?? {})) {
    const jumper = jumpers.find((each) => searchKey(each.name) === searchKey(name));
    if (!jumper) {
      const hint = suggestion(
        name,
        jumpers.map((each) => each.name),
      );
      refuse(
        source,
        [...path, "jumpers", name],
        `${model.name} has no jumper ${quoted(name)}; ${hint}`,
      );
    }
    // A segment cannot be mistaken here, since the address has to be one of the model's.
    const isSegment = jumper.kind === "mem" && typeof value === "number" && value <= 0xffff;
    state(jumper, isSegment ? value * 16 : value, "jumpers", name);
  }
  return stated;
}
