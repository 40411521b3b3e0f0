import { describeClash, describeResource, findClashes } from "@plugbus/resource-solver";
import { areOneThing, type Holding } from "./inventory/holdings.js";
import { isSameResource } from "./inventory/part.js";

/** The others are named in conflicts of their own. */
const MOST_NAMED = 16;

export interface FoundConflict {
  readonly text: string;
  /** The first conflicts with each of the others. */
  readonly holdings: readonly Holding[];
  readonly alias: boolean;
}

/** Names each holding that is in conflict at least once. */
export function findConflicts(holdings: readonly Holding[]): FoundConflict[] {
  const named = new Set<Holding>();
  return holdings.flatMap((holding) => {
    if (typeof holding.owner === "string" || named.has(holding)) return [];
    const rivals = [];
    for (const clash of findClashes(holding, holdings)) {
      const other = holdings[clash.reservation];
      if (other && !areOneThing(holding, other)) rivals.push({ ...clash, other });
      if (rivals.length === MOST_NAMED) break;
    }
    if (rivals.length === 0) return [];
    const all = [holding, ...rivals.map(({ other }) => other)];
    for (const one of all) named.add(one);
    const text = all.every((one) => isSameResource(one, holding))
      ? sameResource(holding, all)
      : `${holding.holder} is in conflict: ${rivals.map(describeClash).join("; ")}`;
    return { text, holdings: all, alias: rivals.some(({ alias }) => alias) };
  });
}

function sameResource(resource: Holding, all: readonly Holding[]): string {
  const isDevice = ({ owner }: Holding): number => Number(typeof owner !== "string");
  const names = all.toSorted((a, b) => isDevice(b) - isDevice(a)).map(({ holder }) => holder);
  const who = `${names.slice(0, -1).join(", ")} and ${names.at(-1) ?? ""}`;
  const isLine9 = resource.kind === "irq" && resource.start === 9;
  const note = isLine9 ? " (IRQ 2 on a card is the same line)" : "";
  return `${who} ${names.length === 2 ? "both" : "all"} use ${describeResource(resource)}${note}`;
}
