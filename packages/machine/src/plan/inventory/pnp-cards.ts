import type { IsaPnpCardEntry } from "@plugbus/machine-description";
import {
  compareIsolationOrder,
  hexDigits,
  printable,
  readCard,
  type Card,
  type DeviceOptions,
} from "@plugbus/pnp-format";
import { reservationsOf, solve, type Claim, type Pin } from "@plugbus/resource-solver";
import { titleOf } from "./firmware.js";
import { NO_WISHES, type Part } from "./part.js";

/** The logical device register is one byte wide. */
const MOST_DEVICES = 256;

/** The cards that have been read, by image. Trying a suggestion plans the same ones again. */
export type CardCache = Map<Uint8Array, Card>;

/** The logical devices of the cards, in the order and under the names that isolation gives them. */
export function pnpCardParts(
  entries: readonly IsaPnpCardEntry[],
  protocol: number,
  cache: CardCache,
  warn: (warning: string) => void,
): Part[] {
  const isolated = [...entries.entries()]
    .filter(([, { plugged }]) => plugged)
    .sort(([, a], [, b]) => compareIsolationOrder(a.rom, b.rom));
  return isolated.flatMap(([index, entry], position) => {
    const [, previous] = isolated[position - 1] ?? [];
    if (previous && compareIsolationOrder(previous.rom, entry.rom) === 0) {
      warn(
        `${previous.label} and ${entry.label} have the same id and serial number. They are ` +
          "planned as two cards, but real isolation cannot tell them apart",
      );
    }
    const name = `${hexDigits(protocol, 2)}:${hexDigits(position + 1, 2)}`;
    const card = cache.get(entry.rom) ?? readCard(entry.rom);
    cache.set(entry.rom, card);
    return partsOfCard(entry, card, index, name, warn);
  });
}

function partsOfCard(
  entry: IsaPnpCardEntry,
  { id, devices, faults }: Card,
  index: number,
  cardName: string,
  warn: (warning: string) => void,
): Part[] {
  const cardLabel = printable(entry.label);
  const fatal = faults.find(({ code }) => code === "identifier-checksum" || devices.length === 0);
  const [fault] = faults;
  if (fault && !fatal)
    warn(`${entry.source} is damaged, and is planned as it reads: ${fault.message}`);
  const damage = fatal && {
    absence: {
      status: "damaged",
      reason: `${printable(entry.source)} (${id}) is damaged and left out: ${fatal.message}`,
    } as const,
  };

  // A card that has no readable device is still listed.
  const listed = devices.length > 0 ? devices : [{ ids: [id] as const, name: "", options: null }];
  return listed.slice(0, MOST_DEVICES).map(({ ids, name: ownName, options }, logical) => {
    const name = `${cardName}.${hexDigits(logical, 2)}`;
    const purpose = titleOf(ownName, ids) ?? ids[0];
    const title = listed.length > 1 ? `${cardLabel} ${purpose}` : cardLabel;
    const wishes = entry.devices.find((device) => device.logical === logical);
    return {
      name,
      label: `${title} (${name})`,
      title,
      ids,
      address: { section: "isapnp", index, logical },
      wishes: wishes ?? NO_WISHES,
      holds: wishes?.active && options && !fatal ? claimsAt(options, wishes.active) : [],
      options,
      ...damage,
    };
  });
}

/** What a device holds with these values in its registers; nothing if it does not offer them. */
function claimsAt(options: DeviceOptions, pin: Pin): Claim[] {
  const [assignment] = solve({
    devices: [{ name: "", options, pin }],
    reservations: [],
  }).assignments;
  return assignment ? reservationsOf("", assignment) : [];
}
