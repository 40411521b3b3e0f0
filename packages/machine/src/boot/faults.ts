import { describeClash, findClashes } from "@plugbus/resource-solver";
import { findOutcome, slotFault } from "../plan/outcome.js";
import { findReasons } from "../plan/reasons.js";
import type { Conflict } from "../survey/conflicts.js";
import type { Platform } from "../survey/platform.js";
import type { OwnedReservation } from "../survey/types.js";

/**
 * The solver's budget for checking that the inactive devices would fit. Fifty real cards need less.
 */
const BUDGET = 25_000_000;

/**
 * Describes a conflict with the kernel's device names. The subject of the sentence is the last
 * holder that the PnP layer does not know, such as a jumpered card.
 */
export function describeConflict({ rivals, resource, alias }: Conflict): string {
  const named = rivals.map(({ owner, ...rival }) => {
    const pnp = typeof owner === "string" ? undefined : owner.pnp;
    const holder = pnp ? `${pnp.name} (${pnp.description})` : rival.holder;
    return { ...rival, ...(!alias && resource), holder };
  });
  const isUnseen = ({ owner }: OwnedReservation): boolean =>
    typeof owner !== "string" && !owner.pnp;
  const [subject = { ...resource, holder: "" }] = named.splice(
    Math.max(rivals.findLastIndex(isUnseen), 0),
    1,
  );
  const others = named.filter(({ holder }) => holder !== subject.holder);
  const clashes = new Set(findClashes({ ...subject, shareable: false }, others).map(describeClash));
  const note =
    resource.kind === "irq" && resource.start === 9 ? " (IRQ 2 on a card is the same line)" : "";
  return `${subject.holder} is in conflict: ${[...clashes].join("; ")}${note}`;
}

/**
 * The faults of a running machine: those that a plan without moves finds, and the devices that the
 * kernel failed to activate.
 */
export function findFaults(platform: Platform): string[] {
  const options = { moves: false, ignoreTies: true, budget: BUDGET, allocator: platform.allocator };
  const outcome = findOutcome(platform.survey(), options);
  const reasons = findReasons(outcome, options);
  const ofDevices = outcome.devices.flatMap(
    ({ pnp, options: choices, exclusion, name, ids }, index) => {
      const status = outcome.statuses[index];
      const reason =
        status === "left-out" || status === "damaged" ? reasons[index]?.text : undefined;
      const problem = (choices && !pnp?.active && pnp?.problem) || reason;
      // A card that shares its identifier with another has neither; `outcome.faults` reports it.
      if (problem === undefined || !(pnp ?? exclusion)) return [];
      return exclusion ? problem : `${name} (${ids[0] ?? ""}) is left unconfigured: ${problem}`;
    },
  );
  return [
    ...new Set([
      ...outcome.faults,
      ...outcome.conflicts.map(describeConflict),
      ...outcome.devices.flatMap((device) => slotFault(device) ?? []),
      ...ofDevices,
    ]),
  ];
}
