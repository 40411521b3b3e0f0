import type { Resource } from "@plugbus/pnp-format";
import { pinOf, slotHas, type Pin } from "@plugbus/resource-solver";
import { choicesAt, type Jumper } from "./jumpers.js";

/** The lines of the short connector, with those of the serial ports last. */
const SHORT_LINES = [5, 7, 9, 3, 4];

/**
 * Where a card that has to move should go, the best first: to its factory settings. A card of
 * unknown make that uses only the short connector may have no other, so it keeps to those lines.
 */
export function preferredValues({
  jumpers,
  resources,
}: {
  readonly jumpers?: readonly Jumper[] | undefined;
  readonly resources: readonly Resource[];
}): Pin[] {
  if (jumpers) {
    const now = choicesAt(jumpers, resources) ?? [];
    const factory = jumpers.flatMap(({ choices, factory: shipped = -1 }, at) =>
      (now[at] ?? []).map((range, k) => choices[shipped]?.[k] ?? { ...range, size: 0 }),
    );
    return [pinOf(factory)];
  }
  if (!resources.every((resource) => slotHas("8-bit", resource))) return [];
  const lines = resources.filter(({ kind }) => kind === "irq");
  return SHORT_LINES.map((line) => ({ irq: lines.map(() => line) }));
}
