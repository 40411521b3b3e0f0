import type { DeviceAddress, JumperedCardEntry, Wishes } from "@plugbus/machine-description";
import type { PnpDevice } from "@plugbus/pnp-core";
import type { DeviceOptions } from "@plugbus/pnp-format";
import type { Claim, Reservation, ShortSlot } from "@plugbus/resource-solver";

/** One device of the machine, whichever way it is attached. */
export interface SurveyedDevice {
  readonly name: string;
  readonly label: string;
  readonly title: string;
  readonly ids: readonly string[];
  readonly address: DeviceAddress;
  readonly wishes: Partial<Wishes>;
  /** The kernel's own device, if the PnP layer knows what this one holds. */
  readonly pnp?: PnpDevice | undefined;
  /** Its entry, if it is a jumpered card, a PCI card or one of the board's usual devices. */
  readonly card?: JumperedCardEntry | undefined;
  /** What it holds now. A setting that is switched off has size 0. */
  readonly holds: readonly Claim[];
  /** What it holds besides, whatever its settings: the ports of an EISA slot. */
  readonly fixed?: readonly Claim[] | undefined;
  /** What it held at power-on, if the kernel has since switched it off to meet its pin. */
  readonly held?: readonly Claim[] | undefined;
  /** The settings that it can move to; undefined if it cannot move. */
  readonly options?: DeviceOptions | undefined;
  /** No kernel can switch it on, but its owner can, in the firmware's set-up. */
  readonly needsSetUp?: boolean | undefined;
  readonly slot?: ShortSlot | undefined;
  /** Why it takes no part in a plan. It keeps what it holds all the same. */
  readonly exclusion?: Exclusion | undefined;
}

export interface Exclusion {
  readonly status: "off" | "left-out" | "damaged";
  readonly reason: string;
}

/** A reservation, and where it comes from. "hidden" is a firmware device that is not to be listed. */
export interface OwnedReservation extends Reservation {
  readonly owner: SurveyedDevice | "board" | "reserved" | "hidden" | "cmdline" | "isapnp";
}

/** What is in a machine, and what each thing holds. */
export interface Survey {
  readonly devices: SurveyedDevice[];
  /** What is held by none of the devices. */
  readonly reserved: OwnedReservation[];
  /** What is wrong, beyond any one device. */
  readonly faults: string[];
  readonly warnings: string[];
}

/**
 * Turns claims into reservations. It lists the fields because object spread would give each
 * reservation its own hidden class in V8, which makes property access slow.
 */
export function ownedBy(
  owner: OwnedReservation["owner"],
  holder: string,
  claims: readonly Claim[],
): OwnedReservation[] {
  return claims
    .filter(({ size }) => size > 0)
    .map(({ kind, start, size, decode, ignoresAliases, shareable }) => ({
      kind,
      start,
      size,
      decode,
      ignoresAliases,
      shareable,
      holder,
      owner,
    }));
}

export function reservationsOfDevice(device: SurveyedDevice): OwnedReservation[] {
  return ownedBy(device, device.label, [...(device.fixed ?? []), ...device.holds]);
}

export function isRunning({ holds }: Pick<SurveyedDevice, "holds">): boolean {
  return holds.some(({ size }) => size > 0);
}
