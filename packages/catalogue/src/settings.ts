import type { Descriptor, DeviceOptions, Resource } from "@plugbus/pnp-format";
import { choicesAt, type Choice, type Jumper } from "./jumpers.js";
import { coversCustomaryPorts } from "./preferred-values.js";
import { reaches } from "./slots.js";

const [ACCEPTABLE, FUNCTIONAL] = [1, 2];
const HIGH_EDGE = 1;

/** Some choices of one jumper that descriptors can state together. It has none if it is off. */
type Run = readonly Choice[];

/** Joins lines, channels and evenly spaced single ranges, since each run needs a dependent set. */
function runsOf(choices: readonly Choice[]): Run[] {
  const runs: Choice[][] = [];
  const startOf = (choice: Choice | undefined): number => choice?.[0]?.start ?? 0;
  for (const choice of choices.toSorted((a, b) => startOf(a) - startOf(b))) {
    const run = runs.at(-1) ?? [];
    const [range] = choice;
    const keepsStep =
      run.length === 1 ||
      startOf(choice) - startOf(run.at(-1)) === startOf(run[1]) - startOf(run[0]);
    const isLine = range?.kind === "irq" || range?.kind === "dma";
    const joins = choice.length === 1 && run[0]?.[0]?.size === range?.size && (isLine || keepsStep);
    if (joins) run.push(choice);
    else runs.push([choice]);
  }
  return runs;
}

/** A jumper that is off keeps its descriptors, needing nothing, so that later ones keep their places. */
function descriptorsOf(run: Run, present: Choice, decode: 10 | 16): Descriptor[] {
  return present.map(({ kind }, at) => {
    const starts = run.map((choice) => choice[at]?.start ?? 0);
    if (kind === "irq") return { kind, lines: starts, flags: HIGH_EDGE };
    if (kind === "dma") return { kind, channels: starts, flags: 0 };
    const [min = 0, second = min] = starts;
    const size = run[0]?.[at]?.size ?? 0;
    const range = { min, max: starts.at(-1) ?? 0, align: second - min || 1, size };
    return kind === "io"
      ? { kind, ...range, decode }
      : { kind, ...range, flags: 0, addressBits: 24 };
  });
}

/**
 * Everywhere that a card's jumpers can go in a slot, as dependent sets whose descriptors are in the
 * order of `resources`, its present setting. What is off now stays off. A set that switches
 * something off is only "functional".
 */
export function settingsOf(
  jumpers: readonly Jumper[],
  resources: readonly Resource[],
  slot: 8 | 16 = 16,
  decode: 10 | 16 = 10,
): DeviceOptions {
  const now = choicesAt(jumpers, resources) ?? [];
  const inUse = jumpers
    .map((jumper, at) => ({ jumper, present: now[at] ?? [] }))
    .filter(({ present }) => present.length > 0);
  const hasFollower = inUse.some(({ jumper }) => jumper.followsBase);
  const base = inUse.findIndex(({ jumper }) => jumper.name === "base");
  const startOf = (run: Run | undefined): number | undefined => run?.[0]?.[0]?.start;

  let sets: Run[][] = inUse.length > 0 ? [[]] : [];
  for (const { jumper } of inUse) {
    const { choices, followsBase } = jumper;
    const usable = choices.filter(
      (choice) => choice.length > 0 && choice.every((resource) => reaches(slot, resource)),
    );
    const isTied = followsBase !== undefined || (hasFollower && jumper.name === "base");
    const runs = isTied ? usable.map((choice) => [choice]) : runsOf(usable);
    // Among equally good plans, the solver leans to earlier sets.
    runs.sort(
      (a, b) => Number(a.every(coversCustomaryPorts)) - Number(b.every(coversCustomaryPorts)),
    );
    const off: Run[] = choices.some((choice) => choice.length === 0) ? [[]] : [];
    sets = sets.flatMap((set) => {
      const required = followsBase?.[startOf(set[base]) ?? -1];
      const allowed = followsBase ? runs.filter((run) => startOf(run) === required) : runs;
      return [...allowed, ...off].map((run) => [...set, run]);
    });
  }
  const partsOff = (set: readonly Run[]): number => set.filter((run) => run.length === 0).length;
  sets.sort((a, b) => partsOff(a) - partsOff(b));
  return {
    entries: sets.flatMap((runs, set) =>
      runs
        .flatMap((run, at) => descriptorsOf(run, inUse[at]?.present ?? [], decode))
        .map((descriptor) => ({ descriptor, set })),
    ),
    priorities: sets.map((set) => (partsOff(set) > 0 ? FUNCTIONAL : ACCEPTABLE)),
  };
}

/** The most dependent sets that `settingsOf` can make of these jumpers. */
export function mostSettings(jumpers: readonly Jumper[]): number {
  return jumpers.reduce((count, { choices }) => {
    const on = choices.filter((choice) => choice.length > 0);
    return count * (runsOf(on).length + choices.length - on.length);
  }, 1);
}
