import { hex } from "@plugbus/pnp-format";
import { searchKey } from "./catalogue.js";
import { choiceFor, jumpersOf, KINDS } from "./jumpers.js";
import type { CardModel, JumperModel } from "./model.js";
import { mostSettings } from "./settings.js";
import { reaches } from "./slots.js";

const LIMITS = { ranges: 32, choices: 1024, settings: 256 };
const SPACE_END = { io: 0x1_0000, mem: 2 ** 32, irq: 16, dma: 8 };

function shapeProblem(jumper: JumperModel): string | undefined {
  const [kind, ...others] = KINDS.filter((key) => jumper[key] !== undefined);
  const values = kind && jumper[kind];
  if (!values || others.length > 0) return `needs exactly one of ${KINDS.join(", ")}`;
  const count = "step" in values ? (values.max - values.min) / values.step + 1 : values.length;
  if (count < 1 || count > LIMITS.choices)
    return `needs 1 to ${LIMITS.choices} choices, not ${count}`;
  if (!("step" in values) && new Set(values).size < count) return "lists a choice twice";
  if (kind === "io" || kind === "mem") return jumper.size ? undefined : "needs a size";
  return (jumper.size ?? jumper.linked) ? "has no size or linked ranges" : undefined;
}

/** What makes a model unusable, in a sentence; undefined if nothing does. */
export function modelProblem(model: CardModel): string | undefined {
  if (searchKey(model.name) === "") return "a name needs a letter or a digit";
  const entries = Object.entries(model.jumpers);
  const names = entries.flatMap(([name, { linked = {} }]) => [name, ...Object.keys(linked)]);
  if (names.length < 1 || names.length > LIMITS.ranges) {
    return `a model has 1 to ${LIMITS.ranges} jumpers and linked ranges, not ${names.length}`;
  }
  for (const [name, jumper] of entries) {
    const problem = shapeProblem(jumper);
    if (problem) return `the jumper ${name} ${problem}`;
  }
  const jumpers = jumpersOf(model);
  for (const jumper of jumpers) {
    const { name, kind, choices } = jumper;
    const { factory, usual } = model.jumpers[name] ?? {};
    const value = factory ?? usual;
    if (value !== undefined && !choiceFor(jumper, value)) {
      return `the jumper ${name} starts at a value that is not among its choices`;
    }
    for (const resource of choices.flat()) {
      const { start, size } = resource;
      const what = `${kind} ${kind === "io" || kind === "mem" ? hex(start) : start}`;
      if (start + size > SPACE_END[kind])
        return `the jumper ${name} at ${what} goes past the last address`;
      if (!reaches(model.width, resource)) {
        return `the jumper ${name} offers ${what}, which a card of width ${model.width} cannot reach`;
      }
    }
  }
  const unknown = [...(model.dos ?? "").matchAll(/\{(.*?)\}/g)]
    .flatMap(([, keys = ""]) => keys.split("|"))
    .find((key) => key !== "vector" && !names.includes(key));
  if (unknown !== undefined) return `the dos line names {${unknown}}, which is no jumper`;
  const count = mostSettings(jumpers);
  return count > LIMITS.settings
    ? `its jumpers make ${count} kinds of setting, more than the limit of ${LIMITS.settings}`
    : undefined;
}
