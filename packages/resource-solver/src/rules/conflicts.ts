import { contains, overlaps, type Resource } from "@plugbus/pnp-format";
import type { Reservation } from "../problem.js";
import { findClashes } from "./clashes.js";
import { ALIAS_PERIOD } from "./overlap.js";

/** A resource that several holders use at once. */
export interface Contest<Held extends Reservation = Reservation> {
  /** What they all use. Through an alias, it is the higher range. */
  readonly resource: Resource;
  /** In the order given; through an alias, the lower range and then the higher. */
  readonly rivals: readonly Held[];
  readonly alias: boolean;
}

type OverlapExemption<Held> = (a: Held, b: Held) => boolean;

/**
 * One contest for each resource that has several holders, in the order of their first holders.
 * `mayOverlap` exempts a pair, such as two descriptions of one device.
 */
export function findContests<Held extends Reservation>(
  reservations: readonly Held[],
  mayOverlap: OverlapExemption<Held>,
): Contest<Held>[] {
  const held = reservations.filter(({ size }) => size > 0);
  const places = new Map(held.map((one, index) => [one, index]));
  const placeOf = ({ rivals: [first] }: Contest<Held>): number => (first && places.get(first)) ?? 0;
  const direct = (["io", "mem", "irq", "dma"] as const).flatMap((kind) =>
    directContests(
      held.filter((one) => one.kind === kind),
      mayOverlap,
    ),
  );
  return [...direct, ...aliasContests(held, mayOverlap)].sort((a, b) => placeOf(a) - placeOf(b));
}

/** Ranges that overlap all contain the highest of their starts, so only the starts are examined. */
function directContests<Held extends Reservation>(
  held: readonly Held[],
  mayOverlap: OverlapExemption<Held>,
): Contest<Held>[] {
  const collide = (a: Held, b: Held): boolean =>
    a !== b && !(a.kind === "irq" && a.shareable && b.shareable) && !mayOverlap(a, b);
  const contests: Contest<Held>[] = [];
  for (const start of new Set(held.map((one) => one.start).sort((a, b) => a - b))) {
    const here = held.filter((one) => one.start <= start && start < one.start + one.size);
    const rivals = here.filter((one) => here.some((other) => collide(one, other)));
    const kind = rivals.find((one) => one.start === start)?.kind;
    if (kind === undefined) continue;
    const size = rivals.reduce(
      (least, one) => Math.min(least, one.start + one.size - start),
      Infinity,
    );
    const resource = { kind, start, size };
    // A contest whose rivals are all in this one adds nothing to it.
    if (contests.at(-1)?.rivals.every((one) => rivals.includes(one))) contests.pop();
    contests.push({ resource, rivals, alias: false });
  }
  return contests;
}

/**
 * One contest for each pair of a range with aliases and a range that it hits, unless earlier
 * contests already name both.
 */
function aliasContests<Held extends Reservation>(
  held: readonly Held[],
  mayOverlap: OverlapExemption<Held>,
): Contest<Held>[] {
  const ports = held.filter(({ kind }) => kind === "io");
  const high = ports.filter(({ start, size }) => start + size > ALIAS_PERIOD);
  const lowPorts = { kind: "io", start: 0, size: ALIAS_PERIOD };
  const named = new Set<Held>();
  return ports
    .filter((low) => low.decode === 10 && contains(lowPorts, low))
    .flatMap((low) =>
      findClashes(low, high).flatMap(({ reservation, held: resource }) => {
        const other = high[reservation] as Held;
        const isOld = named.has(low) && named.has(other);
        if (isOld || overlaps(low, other) || mayOverlap(low, other)) return [];
        named.add(low).add(other);
        return { resource, rivals: [low, other], alias: true };
      }),
    );
}
