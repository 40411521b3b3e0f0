import { hex, irqLine, type Resource, type ResourceKind } from "@plugbus/pnp-format";
import type { Addresses, CardModel, JumperModel, JumperValue, SetBy } from "./model.js";

/** What a jumper gives in one position: ranges that move together, or nothing when it is off. */
export type Choice = readonly Resource[];

/** One thing on a card that is set on its own, whether by a real jumper or by software. */
export interface Jumper {
  /** Its key in a description. */
  readonly name: string;
  /** What sentences call it, such as "MIDI port". */
  readonly title: string;
  readonly kind: ResourceKind;
  /** With only one, it is fixed. */
  readonly choices: readonly Choice[];
  /** The index of its choice as shipped, if that is known. */
  readonly factory?: number | undefined;
  readonly setBy: SetBy;
  /** What is printed on the card, or the name of its set-up program. */
  readonly label?: string | undefined;
  /** The only value that each base allows. */
  readonly followsBase?: Readonly<Record<number, number>> | undefined;
  /** Neither the description nor the model says where it is now, so a free value stands in. */
  readonly assumed?: boolean | undefined;
}

export interface JumperChange {
  readonly jumper: Jumper;
  readonly from: Choice;
  readonly to: Choice;
}

export const KINDS: readonly ResourceKind[] = ["io", "mem", "irq", "dma"];

const TITLES = new Map([
  ["base", "base address"],
  ["irq", "IRQ"],
  ["dma", "DMA"],
  ["dma16", "16-bit DMA"],
  ["midi", "MIDI port"],
  ["fm", "FM port"],
  ["game", "game port"],
  ["cdrom", "CD-ROM port"],
  ["bios", "BIOS"],
  ["boot-rom", "boot ROM"],
  ["window", "memory window"],
]);

function listed(addresses: Addresses): readonly number[] {
  if (!("step" in addresses)) return addresses;
  const { min, max, step } = addresses;
  return Array.from({ length: Math.floor((max - min) / step) + 1 }, (_, k) => min + k * step);
}

function jumperOf(name: string, model: JumperModel, cardSetBy: SetBy): Jumper {
  const { size = 1, sizeAt, linked = {}, label, followsBase, setBy = cardSetBy } = model;
  const kind = KINDS.find((key) => model[key] !== undefined) ?? "io";
  const choices: Choice[] = listed(model[kind] ?? []).map((start) => [
    { kind, start, size: sizeAt?.[start] ?? size },
    ...Object.values(linked).map((range) => ({
      kind,
      start: start + range.offset,
      size: range.size,
    })),
  ]);
  if (model.optional) choices.push([]);
  const title = model.title ?? TITLES.get(name) ?? name.replaceAll("-", " ");
  const jumper = { name, title, kind, choices, setBy, label, followsBase };
  const factory = model.factory === undefined ? undefined : choiceFor(jumper, model.factory);
  return { ...jumper, factory: factory && choices.indexOf(factory) };
}

/** A model's jumpers with every choice spelt out: ports first, then memory, IRQs and DMA. */
export function jumpersOf({ jumpers, setBy }: CardModel): Jumper[] {
  return Object.entries(jumpers)
    .map(([name, model]) => jumperOf(name, model, setBy))
    .sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
}

export function valueOf([first]: Choice): JumperValue {
  return first?.start ?? "off";
}

/** The choice that a value selects, if the jumper has one. IRQ 2 and IRQ 9 select the same. */
export function choiceFor({ kind, choices }: Jumper, value: JumperValue): Choice | undefined {
  const pin = (of: JumperValue): JumperValue => (kind === "irq" && of !== "off" ? irqLine(of) : of);
  return choices.find((choice) => pin(valueOf(choice)) === pin(value));
}

/** As a manual lists it: "0x240", "5" or "off". */
export function describeChoice([first]: Choice): string {
  if (!first) return "off";
  return first.kind === "io" || first.kind === "mem" ? hex(first.start) : `${first.start}`;
}

/**
 * The choice of each jumper that gives these resources, which are in the jumpers' order within each
 * kind. Undefined if the jumpers cannot give them.
 */
export function choicesAt(
  jumpers: readonly Jumper[],
  resources: readonly Resource[],
): Choice[] | undefined {
  const held = KINDS.flatMap((kind) =>
    resources.filter((one) => one.kind === kind && one.size > 0),
  );
  const match = (index: number, at: number): Choice[] | undefined => {
    const jumper = jumpers[index];
    if (!jumper) return at === held.length ? [] : undefined;
    const next = held[at];
    const on = next?.kind === jumper.kind ? choiceFor(jumper, next.start) : undefined;
    for (const choice of [on, choiceFor(jumper, "off")]) {
      if (!choice?.every((range, k) => k === 0 || range.start === held[at + k]?.start)) continue;
      const rest = match(index + 1, at + choice.length);
      if (rest) return [choice, ...rest];
    }
    return undefined;
  };
  return match(0, 0);
}

/** The value of each jumper that is not fixed, as the key `jumpers` of a description takes them. */
export function jumperValues(
  jumpers: readonly Jumper[],
  resources: readonly Resource[],
): Record<string, JumperValue> | undefined {
  const choices = choicesAt(jumpers, resources);
  if (!choices) return undefined;
  return Object.fromEntries(
    jumpers.flatMap((jumper, at) =>
      jumper.choices.length > 1 ? [[jumper.name, valueOf(choices[at] ?? [])]] : [],
    ),
  );
}

/** The jumpers that differ between two settings of a card. */
export function jumperChanges(
  jumpers: readonly Jumper[],
  before: readonly Resource[],
  after: readonly Resource[],
): JumperChange[] {
  const [old, wanted] = [choicesAt(jumpers, before), choicesAt(jumpers, after)];
  return jumpers.flatMap((jumper, at) => {
    const [from, to] = [old?.[at], wanted?.[at]];
    return from && to && from !== to ? [{ jumper, from, to }] : [];
  });
}
