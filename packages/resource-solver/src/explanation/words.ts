import { formatRange, hex, type Resource } from "@plugbus/pnp-format";
import type { Clash } from "../rules/clashes.js";

const MAX_LISTED = 16;
const SMALL_NUMBERS = "no one two three four five six seven eight nine ten eleven twelve";

/** "IRQ 5", "DMA 1", "port 0x201", "ports 0x220-0x22f" or "memory 0xc8000-0xcbfff". */
export function describeResource({ kind, start, size }: Resource): string {
  if (kind === "irq" || kind === "dma") return `${kind.toUpperCase()} ${start}`;
  const range = size === 1 ? hex(start) : formatRange(start, size);
  if (kind === "mem") return `memory ${range}`;
  return `${size === 1 ? "port" : "ports"} ${range}`;
}

/** Says who holds what, and that it is through an alias if it is. */
export function describeClash(clash: Omit<Clash, "reservation">): string {
  const { wanted, held, holder, alias } = clash;
  const what = describeResource(held);
  if (!alias) return `${what} ${isOrAre(held)} held by ${holder}`;
  const want = describeResource(wanted);
  return wanted.start < held.start
    ? `a 10-bit alias of ${want} hits ${what}, held by ${holder}`
    : `${want} ${isOrAre(wanted)} on a 10-bit alias of ${what}, held by ${holder}`;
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
