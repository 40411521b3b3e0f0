import { irqLine, overlaps, type Resource } from "@plugbus/pnp-format";
import { choiceFor, type Choice, type Jumper } from "./jumpers.js";
import type { CardModel } from "./model.js";
import { reaches } from "./slots.js";

export interface StartingChoice {
  readonly choice: Choice;
  /** Neither the description nor the model gives it. */
  readonly assumed: boolean;
}

/** Those that other cards are least likely to want come first. */
const SPARE_LINES = [11, 10, 12, 15, 9, 7, 5, 3, 4, 14, 6];
const SPARE_CHANNELS = [3, 5, 6, 7, 0, 1, 2];
/** Lower down are the game port, the Sound Blaster and the video BIOS. */
const FIRST_SPARE_ADDRESS = { io: 0x240, mem: 0xc8000 };

const wired = (resource: Resource): Resource =>
  resource.kind === "irq" ? { ...resource, start: irqLine(resource.start) } : resource;

function rank({ kind, start }: Resource): number {
  if (kind === "irq") return SPARE_LINES.indexOf(irqLine(start));
  return kind === "dma" ? SPARE_CHANNELS.indexOf(start) : Number(start < FIRST_SPARE_ADDRESS[kind]);
}

/** The choice that is least in the way: of its slot, of its own card, then of the others. */
function spareChoice(
  { choices }: Jumper,
  slot: 8 | 16,
  own: readonly Resource[],
  taken: readonly Resource[],
): Choice {
  const hits = (choice: Choice, held: readonly Resource[]): boolean =>
    choice.some((resource) => held.some((other) => overlaps(wired(resource), wired(other))));
  const cost = (choice: Choice): number => {
    if (!choice[0] || !reaches(slot, choice[0])) return Infinity;
    return 1000 * Number(hits(choice, own)) + 100 * Number(hits(choice, taken)) + rank(choice[0]);
  };
  const costs = choices.map(cost);
  return choices[costs.indexOf(Math.min(...costs))] ?? [];
}

/**
 * Where each jumper of a card is before anything is planned: as stated, or else at its factory or
 * usual value, or else at an assumed value that keeps clear of `taken`. "on" rules out only off.
 */
export function startingChoices(
  model: CardModel,
  jumpers: readonly Jumper[],
  stated: ReadonlyMap<Jumper, Choice | "on">,
  slot: 8 | 16,
  taken: readonly Resource[],
): StartingChoice[] {
  const own = [...stated.values()].flatMap((choice) => (choice === "on" ? [] : choice));
  let base = -1;
  return jumpers.map((jumper) => {
    const said = stated.get(jumper);
    const { factory, usual, usualByBase, followsBase } = model.jumpers[jumper.name] ?? {};
    const value = [usualByBase?.[base], factory, usual, followsBase?.[base]].find(
      (each) => each !== undefined && (said !== "on" || each !== "off"),
    );
    const preset = value === undefined ? undefined : choiceFor(jumper, value);
    const isFixed = jumper.choices.filter((choice) => choice.length > 0).length === 1;
    const known = said === "on" ? preset : (said ?? preset);
    const choice = known ?? spareChoice(jumper, slot, own, taken);
    own.push(...choice);
    if (jumper.name === "base") base = choice[0]?.start ?? -1;
    return { choice, assumed: !known && !isFixed };
  });
}
