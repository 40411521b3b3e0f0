import type { Board } from "@plugbus/catalogue";
import { quoted } from "@plugbus/text-input";
import type { WrittenDescription } from "./schema.js";
import { refuse } from "./source.js";
import type { Source } from "./source.js";

/** Gives a card its own name if it has one, else a free variant of the fallback. */
export type Labeller = (name: string | undefined, fallback: string) => string;

/** The shell uses these for parts that are not cards of these lists. */
const builtIn = /^(?:dock|eisa\d+)$/;

export function labeller(written: WrittenDescription, board: Board, source: Source): Labeller {
  const taken = new Set<string>();
  for (const section of ["isa", "isapnp", "pci"] as const) {
    for (const [index, { name }] of (written[section] ?? []).entries()) {
      if (name === undefined) continue;
      if (taken.has(name) || builtIn.test(name)) {
        refuse(source, [section, index, "name"], `the name ${quoted(name)} is already taken`);
      }
      taken.add(name);
    }
  }
  for (const { name } of board.devices) taken.add(name);
  return (name, fallback) => {
    if (name !== undefined) return name;
    let label = fallback;
    for (let copy = 2; taken.has(label) || builtIn.test(label); copy++)
      label = `${fallback}-${copy}`;
    taken.add(label);
    return label;
  };
}
