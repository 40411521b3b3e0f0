import { KernelError } from "@plugbus/driver-core";
import { describeResource, slotHas } from "@plugbus/resource-solver";
import { findConflicts, type Conflict } from "../survey/conflicts.js";
import {
  isRunning,
  type OwnedReservation,
  type Survey,
  type SurveyedDevice,
} from "../survey/types.js";
import { allocate, assignmentOf, reservationsAfter, type Allocation } from "./allocation.js";
import type { AllocationOptions } from "./allocation.js";
import type { PlannedDevice } from "./types.js";

/** A plan before it is explained. */
export interface Outcome extends Survey {
  readonly allocation: Allocation;
  /** Everything that is held once the plan is carried out. */
  readonly reservations: readonly OwnedReservation[];
  readonly conflicts: readonly Conflict[];
  /** One per device. */
  readonly statuses: readonly PlannedDevice["status"][];
}

export function findOutcome(survey: Survey, options: AllocationOptions): Outcome {
  const allocation = allocate(survey, options);
  const reservations = reservationsAfter(allocation);
  const conflicts = findConflicts(reservations);
  const inConflict = new Set(conflicts.flatMap(({ rivals }) => rivals.map(({ owner }) => owner)));
  const statuses = survey.devices.map((device: SurveyedDevice): PlannedDevice["status"] => {
    const { exclusion } = device;
    // A card that is hidden from the kernel counts as off, but may be running all the same.
    if (exclusion && exclusion.status !== "off") return exclusion.status;
    if (inConflict.has(device) || allocation.stranded.has(device)) return "conflict";
    if (!allocation.movable.includes(device) && slotFault(device)) return "conflict";
    if (exclusion) return "off";
    const isWaiting = device.options !== undefined && !isRunning(device);
    return isWaiting && !assignmentOf(allocation, device) ? "left-out" : "configured";
  });
  return { ...survey, allocation, reservations, conflicts, statuses };
}

/**
 * The fault message for a card that is set to a resource that its slot does not carry; otherwise
 * undefined.
 */
export function slotFault({ label, slot, holds, address }: SurveyedDevice): string | undefined {
  if (address.section === "pnpbios" || address.section === "acpi") return undefined;
  const lacking = holds.find((resource) => !slotHas(slot, resource));
  return lacking && `${label} is set to ${describeResource(lacking)}, which an 8-bit slot lacks`;
}

/**
 * The limits exist because the conflict check compares every pair. A real machine has some 30
 * devices and 100 resources.
 */
export function checkLimits({ devices, reserved }: Survey): void {
  const held = devices.reduce((count, { holds }) => count + holds.length, reserved.length);
  checkLimit("devices", devices.length, 4096);
  checkLimit("held resources", held, 8192);
}

function checkLimit(what: string, count: number, limit: number): void {
  const message = `the machine has ${count} ${what}, and a plan is limited to ${limit}`;
  if (count > limit) throw new KernelError("EINVAL", message);
}
