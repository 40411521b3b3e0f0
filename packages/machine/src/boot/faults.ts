import { describeClash, findClashes } from "@plugbus/resource-solver";
import { findOutcome, unreachable } from "../plan/outcome.js";
import { findReasons } from "../plan/reasons.js";
import type { Conflict } from "../survey/conflicts.js";
import type { Platform } from "../survey/platform.js";
import type { OwnedReservation } from "../survey/types.js";

/** Work for the devices that no driver has asked for. Fifty real cards need less. */
const BUDGET = 25_000_000;

/** In the kernel's words, and from the side of the jumpered card that was fitted last. */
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

/** What a plan that moves nothing finds wrong with the machine as it runs, and what the kernel has failed to set. */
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
      // A twin has neither, and is reported as a twin.
      if (problem === undefined || !(pnp ?? exclusion)) return [];
      return exclusion ? problem : `${name} (${ids[0] ?? ""}) is left unconfigured: ${problem}`;
    },
  );
  return [
    ...new Set([
      ...outcome.faults,
      ...outcome.conflicts.map(describeConflict),
      ...outcome.devices.flatMap((device) => unreachable(device) ?? []),
      ...ofDevices,
    ]),
  ];
}
