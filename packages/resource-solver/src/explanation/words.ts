import { formatRange, hex, type Resource } from "@plugbus/pnp-format";
import type { Clash } from "../rules/clashes.js";
import type { Contest } from "../rules/conflicts.js";

const MAX_LISTED = 16;
const SMALL_NUMBERS = "no one two three four five six seven eight nine ten eleven twelve";

/** "IRQ 5", "DMA 1", "port 0x201", "ports 0x220-0x22f" or "memory 0xc8000-0xcbfff". */
export function describeResource({ kind, start, size }: Resource): string {
  if (kind === "irq" || kind === "dma") return `${kind.toUpperCase()} ${start}`;
  const range = size === 1 ? hex(start) : formatRange(start, size);
  if (kind === "mem") return `memory ${range}`;
  return `${size === 1 ? "port" : "ports"} ${range}`;
}

/** Names the resource and its holder, and the 10-bit alias if the clash goes through one. */
export function describeClash(clash: Omit<Clash, "reservation">): string {
  const { wanted, held, holder, alias } = clash;
  const what = describeResource(held);
  if (!alias) return `${what} ${isOrAre(held)} held by ${holder}`;
  const want = describeResource(wanted);
  return wanted.start < held.start
    ? `a 10-bit alias of ${want} hits ${what}, held by ${holder}`
    : `${want} ${isOrAre(wanted)} on a 10-bit alias of ${what}, held by ${holder}`;
}

/** "a and b both use IRQ 3", or which 10-bit alias hits what. */
export function describeContest({ resource, rivals, alias }: Contest): string {
  const [low, high] = rivals;
  if (alias && low && high) {
    const clash = describeClash({ wanted: low, held: high, holder: high.holder, alias });
    return `${low.holder} is in conflict: ${clash}`;
  }
  const names = [...new Set(rivals.map(({ holder }) => holder))];
  const isSharedPin = resource.kind === "irq" && resource.start === 9;
  const note = isSharedPin ? " (IRQ 2 on a card is the same line)" : "";
  return `${listed(names)} ${names.length === 2 ? "both" : "all"} use ${describeResource(resource)}${note}`;
}

/** "a", "a and b", "a, b and c"; a very long list is cut short. */
export function listed(items: readonly string[]): string {
  const shown =
    items.length > MAX_LISTED
      ? [...items.slice(0, MAX_LISTED - 1), `${items.length - MAX_LISTED + 1} more`]
      : items;
  return shown.length < 2
    ? shown.join("")
    : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1) ?? ""}`;
}

export function inWords(count: number): string {
  return SMALL_NUMBERS.split(" ")[count] ?? String(count);
}

function isOrAre({ kind, size }: Resource): string {
  return kind === "io" && size > 1 ? "are" : "is";
}
