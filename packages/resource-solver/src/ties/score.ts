import type { Descriptor } from "@plugbus/pnp-format";
import { rankOf } from "../model/model.js";
import { applyPin, isPinned } from "../model/pins.js";
import type { Assignment, DeviceRequest } from "../problem.js";
import { offers } from "../rules/descriptors.js";

/** The descriptors narrowed to the device's present values; null unless the assignment keeps them all. */
export function descriptorsIfStaying(
  { present }: DeviceRequest,
  { set, values }: Assignment,
  descriptors: readonly Descriptor[],
): Descriptor[] | null {
  const staying = present && applyPin(present, set, descriptors);
  const isKept = (descriptor: Descriptor, index: number): boolean => {
    const value = values[index];
    return !value || offers(descriptor, value.start);
  };
  return staying?.every(isKept) ? staying : null;
}

/** Positive if the first plan is better by the measure that `solve` uses, and 0 if they are equal. */
export function comparePlans(
  devices: readonly DeviceRequest[],
  first: readonly (Assignment | null | undefined)[],
  second: readonly (Assignment | null | undefined)[],
): number {
  const lead = [0, 0, 0, 0, 0];
  devices.forEach((device, index) => {
    const [ours, theirs] = [scoreOf(device, first[index]), scoreOf(device, second[index])];
    lead.forEach((sum, at) => (lead[at] = sum + (ours[at] ?? 0) - (theirs[at] ?? 0)));
  });
  return lead.find((amount) => amount !== 0) ?? 0;
}

/** What one device adds to each criterion, the most important first; more is better. */
function scoreOf(device: DeviceRequest, assignment: Assignment | null | undefined): number[] {
  if (!assignment) return [];
  const { set, descriptors } = assignment;
  const partsOff = device.partsOff?.[set ?? 0] ?? 0;
  const stays = partsOff === 0 && descriptorsIfStaying(device, assignment, descriptors) !== null;
  return [
    Number(device.required === true || isPinned(device.pin)),
    1,
    -partsOff,
    device.present && !stays ? -1 : 0,
    set === null ? 0 : -rankOf(device.options.priorities[set]),
  ];
}
