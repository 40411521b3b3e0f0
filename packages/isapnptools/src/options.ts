import type { Reservation } from "@plugbus/resource-solver";
import type { GoneEntry } from "./gone/parse.js";
import type { TextFile } from "./text/source.js";

/** What the cards must keep off. */
export interface TakenOptions {
  /** An isapnp.gone. */
  readonly gone?: TextFile | undefined;
  /** What other hardware holds, which the original tools learn from /proc. */
  readonly reserved?: readonly Reservation[] | undefined;
  /** Where the cards that a BIOS numbered answer, if that is known. It is used only in messages. */
  readonly biosReadPort?: number | undefined;
}

/** Everything that the options reserve, given the entries of their isapnp.gone. */
export function reservationsIn(
  { gone, reserved = [] }: TakenOptions,
  entries: readonly GoneEntry[],
): Reservation[] {
  const fromGone = entries.map(({ line, ...resource }) => ({
    ...resource,
    holder: `${gone?.file ?? ""}:${line}`,
  }));
  return [...reserved, ...fromGone];
}
