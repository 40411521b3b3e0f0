import { plainResource, type Descriptor, type Resource } from "@plugbus/pnp-format";
import type { Assignment, Claim, Reservation } from "../problem.js";
import { clearOf, spanOf } from "./overlap.js";

/** Why a resource cannot be had. */
export interface Clash {
  readonly wanted: Resource;
  /** The index of the reservation that is in the way. */
  readonly reservation: number;
  readonly holder: string;
  readonly held: Resource;
  /** The two do not overlap themselves: a 10-bit alias of the lower one hits the other. */
  readonly alias: boolean;
}

/** Every reservation that a claim conflicts with. */
export function findClashes(claim: Claim, reservations: readonly Reservation[]): Clash[] {
  const clashes: Clash[] = [];
  if (claim.size <= 0) return clashes;
  const { aliased, shareable, start, end } = spanOf(claim);
  const footprint = { size: claim.size, tenBit: aliased, shareable, device: 0 };
  reservations.forEach((held, reservation) => {
    if (held.kind !== claim.kind || held.size <= 0) return;
    const span = spanOf(held);
    if (clearOf(footprint, start, span) === start) return;
    const alias = span.start >= end || start >= span.end;
    if (alias && claim.ignoresAliases) return;
    const { holder } = held;
    clashes.push({
      wanted: plainResource(claim),
      reservation,
      holder,
      held: plainResource(held),
      alias,
    });
  });
  return clashes;
}

/** What a device claims when one of its descriptors gets a start value. */
export function claimOf(descriptor: Descriptor, start: number): Claim {
  switch (descriptor.kind) {
    case "io":
      return { kind: "io", start, size: descriptor.size, decode: descriptor.decode };
    case "mem":
      return { kind: "mem", start, size: descriptor.size };
    case "irq":
      return { kind: "irq", start, size: 1, shareable: descriptor.shareable === true };
    case "dma":
      return { kind: "dma", start, size: 1 };
  }
}

/** What a configured device holds, in the form that a later problem takes. */
export function reservationsOf(
  holder: string,
  { descriptors, values }: Pick<Assignment, "descriptors" | "values">,
): Reservation[] {
  return descriptors.flatMap((descriptor, index) => {
    const value = values[index];
    return value ? [{ ...claimOf(descriptor, value.start), holder }] : [];
  });
}
