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
  /** Only first fit has this problem. */
  readonly solvable: boolean;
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

export function headline({ complete, devices }: Plan): string {
  if (complete) return "No conflicts";
  const failed = devices.filter(isFailure);
  const isOnlyDamage = failed.length > 0 && failed.every(({ status }) => status === "damaged");
  return isOnlyDamage ? "Not every card can be read" : "Not everything fits";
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

function overlap(a: Resource, b: Resource): boolean {
  return a.kind === b.kind && a.start < b.start + b.size && b.start < a.start + a.size;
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

/** What the solver gives a device that first fit leaves out, where first fit has given it away. */
function takenFrom(device: PlannedDevice, plan: Plan, solved: Plan): Resource[] {
  if (device.status !== "left-out") return [];
  const wanted = solved.devices[plan.devices.indexOf(device)]?.resources ?? [];
  return wanted.filter((own) => plan.map.some((entry) => overlap(entry, own)));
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
    const places = devices.flatMap((device) => [
      ...placesOf(plan, device),
      ...takenFrom(device, plan, plans.present),
    ]);
    const solvable = devices.every(
      (own) => plans.present.devices[plan.devices.indexOf(own)]?.configured,
    );
    return {
      kind: devices[0]?.status as Problem["kind"],
      devices,
      text,
      fixes: [...fixes.values()],
      places,
      solvable,
    };
  });
  if (!moves || problems.some(({ fixes }) => fixes.includes(moves))) return problems;
  const devices = plans.best.devices.filter(({ instruction }) => instruction !== null);
  const text = "the best plan has this set otherwise than it is now";
  return [
    ...problems,
    { kind: "setting", devices, text, fixes: [moves], places: [], solvable: false },
  ];
}

/** The numbers, from 1, of the problems that happen at a resource. */
export function marksAt(problems: readonly Problem[], resource: Resource): number[] {
  return problems.flatMap(({ places }, index) =>
    places.some((place) => overlap(place, resource)) ? [index + 1] : [],
  );
}
