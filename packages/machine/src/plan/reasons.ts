import { describeContest, explainAll, type Explanation } from "@plugbus/resource-solver";
import type { OwnedReservation, SurveyedDevice } from "../survey/types.js";
import type { Round } from "./allocation.js";
import { slotFault, type Outcome } from "./outcome.js";
import type { PlanOptions } from "./types.js";

const MAX_CONFLICTS = 4;

/** Why a device is not configured, and which other devices and reservations are involved. */
export interface Reason {
  readonly text: string;
  readonly devices: readonly SurveyedDevice[];
  readonly reservations: readonly OwnedReservation[];
  /** Set if the solver found the devices and reservations, and they are minimal. */
  readonly explanation?: Explanation | undefined;
}

/** One entry per device, null for those that are configured. */
export function findReasons(outcome: Outcome, options: PlanOptions): (Reason | null)[] {
  const { allocation, conflicts } = outcome;
  const explained = new Map<Round, (Explanation | null)[]>();

  function fromSolver(device: SurveyedDevice, round: Round): Reason | null {
    const all = explained.get(round) ?? explainAll(round.problem, round.solution, options);
    explained.set(round, all);
    const explanation = all[round.movable.indexOf(device)];
    if (!explanation) return null;
    return {
      text: explanation.text,
      devices: explanation.devices.flatMap((at) => round.movable[at] ?? []),
      reservations: explanation.reservations.flatMap((at) => round.problem.reservations[at] ?? []),
      explanation: explanation.minimal ? explanation : undefined,
    };
  }

  function fromConflicts(device: SurveyedDevice): Reason {
    const round = allocation.stranded.get(device);
    const whyNotMoved = round && fromSolver(device, round);
    if (whyNotMoved) {
      const lack = slotFault(device);
      const subject = lack ? `${lack}, and` : device.label;
      return { ...whyNotMoved, text: `${subject} cannot move, as ${whyNotMoved.text}` };
    }
    const own = conflicts.filter(({ rivals }) => rivals.some(({ owner }) => owner === device));
    const text = [slotFault(device) ?? [], own.slice(0, MAX_CONFLICTS).map(describeContest)]
      .flat()
      .join("; ");
    return { text, devices: [], reservations: own.flatMap(({ rivals }) => rivals) };
  }

  const stated = (text: string): Reason => ({ text, devices: [], reservations: [] });
  return outcome.devices.map((device, index) => {
    const status = outcome.statuses[index];
    if (status === "configured") return null;
    if (status === "conflict") return fromConflicts(device);
    if (device.exclusion) return stated(device.exclusion.reason);
    if (!allocation.movable.includes(device))
      return stated(
        `${device.label} is switched off, and cannot be set at run time; switch it on in the firmware's set-up, or skip it`,
      );
    if (options.allocator !== "first-fit") return fromSolver(device, allocation);
    return stated(`first fit finds nothing free for ${device.label} when its turn comes`);
  });
}
