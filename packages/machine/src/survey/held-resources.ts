import type { MachineDescription } from "@plugbus/machine-description";
import type { Reservation } from "@plugbus/resource-solver";
import { firmwareEntries, namesOf } from "./firmware.js";
import { boardAndReserved, eisaDevice, jumperedDevice, slotOf } from "./non-pnp-hardware.js";
import { ownedBy, reservationsOfDevice } from "./types.js";

/**
 * What a machine's hardware holds at power-on, ISA PnP cards and system memory aside: the board,
 * `reserved`, jumpered cards where they are, EISA cards and the firmware's devices.
 */
export function heldResources(description: MachineDescription): Reservation[] {
  const { isa, eisa, pnpbios } = description;
  const cards = [
    ...isa.flatMap((card, index) =>
      card.plugged ? jumperedDevice(card, index, slotOf(description, card)) : [],
    ),
    ...(eisa?.slots ?? []).map((entry, index) => eisaDevice(entry, index)),
  ];
  const firmware = firmwareEntries(description, pnpbios?.dock?.plugged ?? true);
  return [
    ...boardAndReserved(description),
    ...cards.flatMap(reservationsOfDevice),
    ...firmware.flatMap((entry) => ownedBy("hidden", namesOf(entry).label, entry.holds)),
  ].map(({ owner, ...reservation }) => reservation);
}
