import { matchesId } from "@plugbus/pnp-core";
import { boardReservations, type Claim, type Reservation } from "@plugbus/resource-solver";
import type { Part } from "./part.js";

/** A reservation, and where in the description it comes from. */
export interface Holding extends Reservation {
  readonly owner: Part | "board" | "reserved" | "cmdline" | "isapnp";
}

/** Spread would give each holding a layout of its own in the engine, and make it slow to read. */
export function holdingOf(claim: Claim, holder: string, owner: Holding["owner"]): Holding {
  const { kind, start, size, decode, ignoresAliases, shareable } = claim;
  return { kind, start, size, decode, ignoresAliases, shareable, holder, owner };
}

export function holdingsOf(part: Part, claims: readonly Claim[] = part.holds): Holding[] {
  return claims.filter(({ size }) => size > 0).map((claim) => holdingOf(claim, part.label, part));
}

export function belongsToBoard({ kind, start, size }: Claim): boolean {
  return boardReservations().some(
    (own) => own.kind === kind && own.start <= start && start + size <= own.start + own.size,
  );
}

/** Whether two holdings that overlap are one piece of hardware, described twice. */
export function areOneThing(a: Holding, b: Holding): boolean {
  if (a.owner === b.owner) return true;
  if (typeof a.owner === "string" && typeof b.owner === "string") return true;
  // The command line only steers the assigner, and is how Linux is told of jumpered cards.
  if (a.owner === "cmdline" || b.owner === "cmdline") return !isPnpCard(a) && !isPnpCard(b);
  return covers(a, b) || covers(b, a);
}

/** Firmware repeats the AT's own devices, and its catch-all nodes overlap whatever is on the board. */
function covers(holding: Holding, other: Holding): boolean {
  const { owner } = holding;
  if (!isFirmware(holding) || typeof owner === "string") return false;
  if (other.owner === "board" || belongsToBoard(holding)) return true;
  const isCatchAll = owner.ids.some((id) => matchesId("PNP0C01", id) || matchesId("PNP0C02", id));
  return isCatchAll && (typeof other.owner === "string" || isFirmware(other) || isEisa(other));
}

function sectionOf({ owner }: Holding): string {
  return typeof owner === "string" ? "" : owner.address.section;
}

const isFirmware = (holding: Holding): boolean => ["pnpbios", "acpi"].includes(sectionOf(holding));
const isPnpCard = (holding: Holding): boolean => sectionOf(holding) === "isapnp";
const isEisa = (holding: Holding): boolean => sectionOf(holding) === "eisa";
