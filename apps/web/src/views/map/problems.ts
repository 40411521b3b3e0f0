import type { Change, MapEntry, Plan, PlannedDevice, Suggestion } from "@plugbus/machine";
import type { MachineDescription } from "@plugbus/machine-description";
import type { Resource } from "@plugbus/pnp-format";
import type { Plans } from "../../engine/plans.js";
import { count } from "../../words.js";

export type Fix = Pick<Suggestion, "text" | "changes">;

export interface Problem {
  readonly kind: "conflict" | "left-out" | "damaged" | "setting";
  readonly devices: readonly PlannedDevice[];
  readonly text: string;
  readonly fixes: readonly Fix[];
  /** Where on the map it happens. */
  readonly places: readonly Resource[];
}

export const STATUS_WORDS: Record<PlannedDevice["status"], string> = {
  configured: "configured",
  off: "off",
  "left-out": "left out",
  conflict: "conflict",
  damaged: "damaged",
};

export function isFailure({ status }: PlannedDevice): boolean {
  return status !== "configured" && status !== "off";
}

export function tally({ devices }: Plan): string {
  const wanted = devices.filter(({ status }) => status !== "off").length;
  const working = devices.filter(({ configured }) => configured).length;
  if (wanted === 0) return "no devices";
  return `${working} of ${count(wanted, "device")} configured`;
}

/** The plan's names for jumpered cards and slots are their own; its titles are not. */
export function shortName({ address, name, title }: PlannedDevice): string {
  return address.section === "isa" ? name : title;
}

/** All the moves of a plan, which work only together. */
function movesOf({ devices }: Plan): Fix | undefined {
  const moved = devices.filter(({ instruction }) => instruction !== null);
  if (moved.length === 0) return undefined;
  return {
    text: moved.map(({ instruction }) => instruction).join(", and "),
    changes: moved.map(({ address, resources }) => ({ type: "move", device: address, resources })),
  };
}

function placesOf(plan: Plan, device: PlannedDevice): Resource[] {
  const entriesAt = (indexes: readonly number[]): MapEntry[] =>
    indexes.flatMap((index) => plan.map[index] ?? []);
  if (device.status === "conflict") {
    return plan.conflicts
      .map(({ entries }) => entriesAt(entries))
      .filter((entries) => entries.some((entry) => plan.devices[entry.device ?? -1] === device))
      .flat();
  }
  const { entries = [], shortage, devices = [] } = device.cause ?? {};
  const rivals = shortage?.contested ?? devices.flatMap((at) => plan.devices[at]?.resources ?? []);
  return [...entriesAt(entries), ...rivals];
}

/** What is wrong in one of the plans. Devices that share a reason share a problem. */
export function problemsIn(description: MachineDescription, plans: Plans, plan: Plan): Problem[] {
  const moves = movesOf(plans.best);
  // With its settings set aside, a card's jumpers are guessed at, although they are known.
  const isGuess = (change: Change): boolean =>
    change.type === "move" &&
    description.isa[change.device.index]?.settings.priorities.length !== 0;
  const fixesFor = (device: PlannedDevice): Fix[] => {
    const index = plan.devices.indexOf(device);
    const helps =
      moves && plans.best.devices[index]?.configured && !plans.present.devices[index]?.configured;
    const suggested = plans.present.devices[index]?.suggestions ?? [];
    return [
      ...(helps ? [moves] : []),
      ...suggested.filter(({ changes }) => !changes.some(isGuess)),
    ];
  };

  const byReason = new Map<string, PlannedDevice[]>();
  for (const device of plan.devices.filter(isFailure)) {
    const reason = device.reason ?? "";
    byReason.set(reason, [...(byReason.get(reason) ?? []), device]);
  }
  const problems = Array.from(byReason, ([text, devices]): Problem => {
    const fixes = new Map(devices.flatMap(fixesFor).map((fix) => [fix.text, fix]));
    const places = devices.flatMap((device) => placesOf(plan, device));
    return {
      kind: devices[0]?.status as Problem["kind"],
      devices,
      text,
      fixes: [...fixes.values()],
      places,
    };
  });
  if (!moves || problems.some(({ fixes }) => fixes.includes(moves))) return problems;
  const devices = plans.best.devices.filter(({ instruction }) => instruction !== null);
  const text = "the best plan has this set otherwise than it is now";
  return [...problems, { kind: "setting", devices, text, fixes: [moves], places: [] }];
}

/** The numbers, from 1, of the problems that happen at a resource. */
export function marksAt(problems: readonly Problem[], { kind, start, size }: Resource): number[] {
  const isHere = (place: Resource): boolean =>
    place.kind === kind && place.start < start + size && start < place.start + place.size;
  return problems.flatMap(({ places }, index) => (places.some(isHere) ? [index + 1] : []));
}
