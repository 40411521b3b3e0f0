import type { Plan, PlannedDevice, Suggestion } from "@plugbus/machine";
import { overlaps, type Resource } from "@plugbus/pnp-format";
import type { Plans } from "../../engine/plans.js";
import { count } from "../../words.js";

export interface Problem {
  readonly kind: "conflict" | "left-out" | "damaged" | "fault";
  readonly devices: readonly PlannedDevice[];
  readonly text: string;
  /** Where on the map it happens. */
  readonly places: readonly Resource[];
  /** Only first fit has this problem. */
  readonly solvable: boolean;
}

/** What might help devices that even the best plan cannot configure. */
export interface Remedy extends Suggestion {
  readonly devices: readonly PlannedDevice[];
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

/** Where the rivals of a device that is left out are. With first fit, where the solver puts it. */
function placesOf(
  device: PlannedDevice,
  plan: Plan,
  solved: PlannedDevice | undefined,
): Resource[] {
  const { entries = [], shortage, devices = [] } = device.cause ?? {};
  const rivals = shortage?.contested ?? devices.flatMap((at) => plan.devices[at]?.resources ?? []);
  const wanted = device.status === "left-out" ? solved?.resources : [];
  const taken = wanted?.filter((own) => plan.map.some((entry) => overlaps(entry, own)));
  return [...entries.flatMap((at) => plan.map[at] ?? []), ...rivals, ...(taken ?? [])];
}

/** What is wrong in a plan that moves nothing: each contested resource once, and then the rest. */
export function problemsIn(plans: Plans, plan: Plan): Problem[] {
  const solved = (device: PlannedDevice): PlannedDevice | undefined =>
    plans.present.devices[plan.devices.indexOf(device)];
  const isSolvable = (devices: readonly PlannedDevice[]): boolean =>
    devices.length > 0 && devices.every((device) => solved(device)?.configured);

  const conflicts = plan.conflicts.map(({ text, entries }): Problem => {
    const places = entries.flatMap((at) => plan.map[at] ?? []);
    const devices = [...new Set(places.flatMap(({ device }) => plan.devices[device ?? -1] ?? []))];
    return { kind: "conflict", devices, text, places, solvable: isSolvable(devices) };
  });

  const byReason = new Map<string, PlannedDevice[]>();
  for (const device of plan.devices.filter(isFailure)) {
    // A reason repeats the device's conflicts, and may add another, such as a line that its slot lacks.
    const reason = (device.reason ?? "")
      .split("; ")
      .filter((clause) => !conflicts.some(({ text }) => text.includes(clause)))
      .join("; ");
    if (reason) byReason.set(reason, [...(byReason.get(reason) ?? []), device]);
  }
  const others = Array.from(byReason, ([text, devices]): Problem => ({
    kind: devices[0]?.status as Problem["kind"],
    devices,
    text,
    places: devices.flatMap((device) => placesOf(device, plan, solved(device))),
    solvable: isSolvable(devices),
  }));

  const faults = plan.faults.map((text): Problem => ({
    kind: "fault",
    devices: [],
    text,
    places: [],
    solvable: false,
  }));
  return [...conflicts, ...others, ...faults];
}

/** Each suggestion of a plan once, with the devices that it helps. */
export function remediesIn({ devices }: Plan): Remedy[] {
  const remedies = new Map<string, Remedy>();
  for (const device of devices) {
    for (const suggestion of device.suggestions) {
      const key = JSON.stringify(suggestion.changes);
      const helped = remedies.get(key)?.devices ?? [];
      remedies.set(key, { ...suggestion, devices: [...helped, device] });
    }
  }
  return [...remedies.values()];
}

/** The numbers, from 1, of the problems that happen at a resource. */
export function marksAt(problems: readonly Problem[], resource: Resource): number[] {
  return problems.flatMap(({ places }, index) =>
    places.some((place) => overlaps(place, resource)) ? [index + 1] : [],
  );
}
