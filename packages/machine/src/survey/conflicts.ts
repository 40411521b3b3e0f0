import { matchesId } from "@plugbus/pnp-core";
import { contains } from "@plugbus/pnp-format";
import { boardReservations, EISA_UNUSED_PORTS, findContests } from "@plugbus/resource-solver";
import type { Contest } from "@plugbus/resource-solver";
import type { OwnedReservation } from "./types.js";

export type Conflict = Contest<OwnedReservation>;

/**
 * The conflict check that both a plan and a running machine use. Each conflict lists devices before
 * other holders.
 */
export function findConflicts(reservations: readonly OwnedReservation[]): Conflict[] {
  const isDevice = ({ owner }: OwnedReservation): number => Number(typeof owner !== "string");
  return findContests(
    reservations.toSorted((a, b) => isDevice(b) - isDevice(a)),
    isSameHardware,
  );
}

/** Whether two reservations that overlap are one piece of hardware, described twice. */
export function isSameHardware(a: OwnedReservation, b: OwnedReservation): boolean {
  if (a.owner === b.owner) return true;
  if (typeof a.owner === "string" && typeof b.owner === "string") return true;
  // `pnp_reserve_*` only restricts what PnP devices are given, and is the usual way to tell Linux
  // of a jumpered card. So it conflicts only with ISA PnP devices.
  if (a.owner === "cmdline" || b.owner === "cmdline")
    return ![a, b].some((one) => sourceOf(one) === "isapnp");
  return repeats(a, b) || repeats(b, a);
}

/**
 * Whether `reservation` describes the same hardware as `other`. Firmware nodes and `reserved` often
 * list the board's devices again, and a PNP0C01 or PNP0C02 node may cover anything on the board.
 */
function repeats(reservation: OwnedReservation, other: OwnedReservation): boolean {
  const { owner } = reservation;
  if (typeof owner === "string") return false;
  if (other.owner === "board" && contains(EISA_UNUSED_PORTS, reservation)) return true;
  if (owner.card?.origin === "onboard")
    return other.owner === "reserved" || other.owner === "board";
  if (sourceOf(reservation) !== "firmware") return false;
  if (other.owner === "board" || other.owner === "hidden") return true;
  if (boardReservations().some((own) => contains(own, reservation))) return true;
  const isCatchAll = owner.ids.some((id) => matchesId("PNP0C01", id) || matchesId("PNP0C02", id));
  return isCatchAll && sourceOf(other) !== "isapnp" && sourceOf(other) !== "isa";
}

function sourceOf({ owner }: OwnedReservation): string {
  if (typeof owner === "string") return "no device";
  const { section } = owner.address;
  return section === "pnpbios" || section === "acpi" ? "firmware" : (owner.card?.origin ?? section);
}
