import type { IsaPnpCards } from "@plugbus/isapnp-protocol";
import type { IsaPnpCardEntry } from "@plugbus/machine-description";
import { applyQuirks } from "@plugbus/pnp-core";
import {
  compareIsolationOrder,
  hexDigits,
  IDENTIFIER_LENGTH,
  printable,
} from "@plugbus/pnp-format";
import type { Card, DeviceOptions } from "@plugbus/pnp-format";
import { reservationsOf, solve, type Claim, type Pin } from "@plugbus/resource-solver";
import { titleOf } from "./firmware.js";
import { foundState } from "./pnp-device.js";
import { isRunning, type Exclusion, type Survey, type SurveyedDevice } from "./types.js";

/** The logical device register is one byte wide. */
const MAX_DEVICES = 256;

/** The result of the kernel's scan, or the reason why there is none. */
export type Scan = IsaPnpCards | "disabled" | "failed";

interface FittedCard {
  readonly entry: IsaPnpCardEntry;
  /** Its image, parsed. */
  readonly card: Card;
  readonly index: number;
  readonly slot: SurveyedDevice["slot"];
}

/** Adds the logical devices of the cards, in the order of isolation. */
export function surveyCards(
  survey: Survey,
  scan: Scan,
  entries: readonly FittedCard[],
  quirks: boolean,
): void {
  const isolated = entries.toSorted((a, b) => compareIsolationOrder(a.entry.rom, b.entry.rom));
  const cards = typeof scan === "string" ? undefined : scan;
  isolated.forEach(({ entry, card, index, slot }, position) => {
    const csn = cards?.numberOf(entry.rom.subarray(0, IDENTIFIER_LENGTH));
    const [earlierTwin, laterTwin] = [position - 1, position + 1]
      .map((other) => isolated[other]?.entry)
      .map((other) =>
        other && csn && compareIsolationOrder(other.rom, entry.rom) === 0 ? other : undefined,
      );
    if (earlierTwin) {
      const both = `${earlierTwin.label} and ${entry.label}`;
      survey.faults.push(`${both} have the same id and serial number, so they answer as one card`);
      survey.warnings.push(
        `${both} are planned as two cards, but isolation cannot tell them apart`,
      );
    }
    // Twins (cards with one identifier) answer together, which garbles their data on the bus. So
    // each is read from its own image.
    const isTwin = (earlierTwin ?? laterTwin) !== undefined;
    const doubt = cards?.doubtful.find((one) => one.csn === csn && !isTwin);
    if (doubt)
      survey.warnings.push(
        `${entry.source} is damaged, and is taken as it reads: ${doubt.problem}`,
      );

    const found = cards?.protocol.cards.find(({ number }) => number === csn)?.devices ?? [];
    const exclusion = found.length > 0 || isTwin ? undefined : whyNotFound(scan, entry, csn);
    if (exclusion?.status === "off") survey.warnings.push(exclusion.reason);
    const { id, devices } = card;
    // A card that has no readable device is still listed.
    const listed =
      devices.length > 0 ? devices : [{ ids: [id] as const, name: "", options: undefined }];
    const cardLabel = printable(entry.label);
    const prefix =
      cards && csn ? `${hexDigits(cards.protocol.number, 2)}:${hexDigits(csn, 2)}` : cardLabel;
    listed.slice(0, MAX_DEVICES).forEach(({ ids, name: ownName, options }, logical) => {
      const name = `${prefix}.${hexDigits(logical, 2)}`;
      const title =
        listed.length > 1 ? `${cardLabel} ${titleOf(ownName, ids) ?? ids[0]}` : cardLabel;
      const label = `${title} (${name})`;
      const wishes = entry.devices.find((device) => device.logical === logical);
      const holds = wishes?.active && options ? claimsAt(options, wishes.active) : [];
      const pnp = earlierTwin ? undefined : found[logical];
      const state =
        pnp && (!isTwin || pnp.active)
          ? foundState(pnp, { label, wishes: wishes ?? {}, holds, quirks })
          : {
              holds,
              exclusion,
              options: options && quirks ? applyQuirks(ids, options).options : options,
            };
      const device: SurveyedDevice = {
        name,
        label,
        title,
        ids,
        address: { section: "isapnp", index, logical },
        wishes: wishes ?? {},
        slot,
        ...state,
        // No program can address one twin alone, so one that is running stays where it is.
        ...(isTwin && isRunning(state) && { options: undefined }),
      };
      survey.devices.push(
        wishes?.skip && isTwin
          ? { ...device, exclusion: { status: "off", reason: `${label} is skipped` } }
          : device,
      );
    });
  });
}

function whyNotFound(
  scan: Scan,
  { label, source }: IsaPnpCardEntry,
  csn: number | undefined,
): Exclusion {
  if (scan === "disabled")
    return { status: "off", reason: `noisapnp on the command line hides ${label} from the kernel` };
  const damage = scan === "failed" ? undefined : scan.damaged.find((card) => card.csn === csn);
  if (damage)
    return {
      status: "damaged",
      reason: `${printable(source)} (${damage.id}) is damaged and left out: ${damage.problem}`,
    };
  if (csn !== undefined)
    return { status: "off", reason: `${label} has been removed from the kernel` };
  const reason = `${label} was not found: it was not heard at any free read port; name one with isapnp=PORT`;
  return { status: "left-out", reason };
}

/** What a device holds with these values in its registers; nothing if it does not offer them. */
function claimsAt(options: DeviceOptions, pin: Pin): Claim[] {
  const [assignment] = solve({
    devices: [{ name: "", options, pin }],
    reservations: [],
  }).assignments;
  return assignment ? reservationsOf("", assignment) : [];
}
