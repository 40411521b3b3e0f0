import type { MachineDescription } from "@plugbus/machine-description";
import {
  allocate,
  allocateFirstFit,
  assignmentOf,
  holdingsAfter,
  isOff,
  type Allocation,
} from "./allocation.js";
import { findConflicts, type FoundConflict } from "./conflicts.js";
import type { Holding } from "./inventory/holdings.js";
import { takeInventory, type Inventory } from "./inventory/inventory.js";
import type { Part } from "./inventory/part.js";
import type { CardCache } from "./inventory/pnp-cards.js";
import type { PlannedDevice, PlanOptions } from "./types.js";

/** A plan before it is explained. */
export interface Outcome extends Inventory {
  readonly cards: CardCache;
  readonly allocation: Allocation;
  readonly holdings: readonly Holding[];
  readonly conflicts: readonly FoundConflict[];
  /** One per part. */
  readonly statuses: readonly PlannedDevice["status"][];
}

export function findOutcome(
  description: MachineDescription,
  options: PlanOptions,
  cards: CardCache = new Map(),
): Outcome {
  const inventory = takeInventory(description, options.quirks ?? true, cards);
  const isFirstFit = options.allocator === "first-fit";
  const allocation = isFirstFit ? allocateFirstFit(inventory) : allocate(inventory, options.budget);
  const holdings = holdingsAfter(allocation);
  const conflicts = findConflicts(holdings);
  const inConflict = new Set(
    conflicts.flatMap((found) => found.holdings.map(({ owner }) => owner)),
  );
  const movable = new Set(allocation.movable);

  const statusOf = (part: Part): PlannedDevice["status"] => {
    if (isOff(part)) return part.absence?.status ?? "off";
    if (inConflict.has(part) || allocation.stranded.has(part)) return "conflict";
    return movable.has(part) && !assignmentOf(allocation, part) ? "left-out" : "configured";
  };
  return {
    ...inventory,
    cards,
    allocation,
    holdings,
    conflicts,
    statuses: inventory.parts.map(statusOf),
  };
}
