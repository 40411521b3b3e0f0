import type { MachineDescription } from "@plugbus/machine-description";
import { blasterLine } from "./advice/blaster.js";
import { instructionFor } from "./advice/jumpers.js";
import { Adviser } from "./advice/suggestions.js";
import { assignmentOf, holdsExactly, isRunning } from "./allocation.js";
import type { Holding } from "./inventory/holdings.js";
import { isSameResource, plain, type Part } from "./inventory/part.js";
import { findOutcome, type Outcome } from "./outcome.js";
import { findReasons, type Reason } from "./reasons.js";
import type { Cause, MapEntry, Plan, PlannedDevice, PlanOptions } from "./types.js";

const KIND_ORDER = ["irq", "dma", "io", "mem"];

/**
 * Finds the best settings for everything in a machine, and says why any device is left out and
 * what would help. Nothing boots. Throws only for a `cmdline` that the kernel would refuse, or a
 * machine with more than 4096 devices or 8192 resources already held.
 */
export function planMachine(description: MachineDescription, options: PlanOptions = {}): Plan {
  const outcome = findOutcome(description, options);
  const { allocation, parts, statuses } = outcome;
  const holdings = outcome.holdings.toSorted(
    (a, b) => KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind) || a.start - b.start,
  );
  const entryOf = (holding: Holding): number =>
    holdings.findIndex((other) => other.owner === holding.owner && isSameResource(other, holding));
  const causeOf = ({ explanation, ...reason }: Reason): Cause | null =>
    explanation
      ? {
          devices: reason.parts.map((part) => parts.indexOf(part)),
          entries: reason.holdings.map(entryOf),
          shortage: explanation.shortage,
        }
      : null;

  const reasons = findReasons(outcome, options);
  const adviser =
    options.allocator === "first-fit" ? null : new Adviser(description, outcome, options);
  const settings = parts.map((part) => ({
    part,
    resources: outcome.holdings.filter(({ owner }) => owner === part).map(plain),
  }));
  const devices = settings.map((setting, index): PlannedDevice => {
    const { part, resources } = setting;
    const { name, label, title, ids, address } = part;
    const status = statuses[index] ?? "off";
    const reason = reasons[index];
    const assignment = assignmentOf(allocation, part);
    const isMoved = assignment !== null && isRunning(part) && !holdsExactly(part, assignment);
    const sameCard = settings.filter((other) => isOnSameCard(part, other.part));
    return {
      name,
      entry: address.section === "isapnp" ? address.index : null,
      logical: address.logical,
      configured: status === "configured",
      set: address.section === "isa" ? null : (assignment?.set ?? null),
      resources,
      reason: reason?.text ?? null,
      status,
      label,
      title,
      ids,
      address,
      cause: reason ? causeOf(reason) : null,
      instruction: isMoved ? instructionFor(part, assignment) : null,
      suggestions: reason && adviser ? adviser.suggest(part, reason) : [],
      blaster: status === "configured" ? blasterLine(setting, sameCard) : null,
    };
  });
  return {
    optimal: allocation.solution.optimal,
    solveMs: allocation.solveMs,
    devices,
    complete: statuses.every((status) => status === "configured" || status === "off"),
    readPort: outcome.readPort,
    map: mapOf(holdings, outcome),
    conflicts: outcome.conflicts.map(({ text, alias, holdings }) => ({
      text,
      alias,
      entries: holdings.map(entryOf),
    })),
    warnings: outcome.warnings,
  };
}

function isOnSameCard({ address: a }: Part, { address: b }: Part): boolean {
  return a !== b && a.section === b.section && a.index === b.index;
}

function mapOf(holdings: readonly Holding[], { parts, conflicts }: Outcome): MapEntry[] {
  const inConflict = new Set(conflicts.flatMap((conflict) => conflict.holdings));
  return holdings.map((holding) => {
    const { kind, start, size, decode, holder, owner } = holding;
    return {
      kind,
      start,
      size,
      holder,
      device: typeof owner === "string" ? null : parts.indexOf(owner),
      aliased: kind === "io" && decode === 10 && start + size <= 0x400,
      conflict: inConflict.has(holding),
    };
  });
}
