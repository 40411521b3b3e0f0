import { formatRange } from "@plugbus/pnp-format";
import { KINDS } from "../model/pins.js";
import type { DeviceRequest, Pin } from "../problem.js";
import type { CountedShortage } from "./shortage.js";
import type { Obstacle } from "./types.js";
import { describeClash, describeResource, inWords, listed } from "./words.js";

const MAX_CLAUSES = 12;

export interface Findings {
  readonly device: DeviceRequest;
  /** The devices of the core, this one included. */
  readonly members: readonly DeviceRequest[];
  readonly shortage: CountedShortage | null;
  readonly obstacles: readonly Obstacle[];
  /** Its pin or its slot rules out every one of its sets. */
  readonly hasNoSet: boolean;
}

export function sentenceFor(findings: Findings): string {
  const { device, members, shortage, obstacles } = findings;
  if (findings.hasNoSet) {
    const pinned = describePin(device.pin);
    const where = device.slot ? " in an 8-bit slot" : "";
    return pinned === ""
      ? `${device.name} needs a line, channel or address that an 8-bit slot lacks`
      : `${device.name} is pinned to ${pinned}, which none of its settings offers${where}`;
  }
  if (shortage) {
    // The shortage names the devices already, but not that they meet through an alias.
    const further = obstacles.filter(
      ({ by, alias, held }) => "reservation" in by || (alias && held.kind === shortage.kind),
    );
    const headline = shortageOf(members.map(nameOf), shortage);
    return further.length > 0 ? `${headline}; ${clauses(further)}` : headline;
  }
  const others = members.filter((member) => member !== device).map(nameOf);
  const headline =
    others.length > 0
      ? `${nameOf(device)} has no setting that works together with ${listed(others)}`
      : `${nameOf(device)} has no ${obstacles.length > 0 ? "free" : "usable"} setting`;
  if (obstacles.length > 0) return `${headline}: ${clauses(obstacles)}`;
  return others.length > 0
    ? headline
    : `${headline}: in each, a range has no valid start or its own resources collide`;
}

function shortageOf(names: readonly string[], shortage: CountedShortage): string {
  const { kind, contested, demands, isExact } = shortage;
  const who = listed(names);
  const [first] = contested;
  const all = names.length === 2 ? "both" : "all";
  if (isExact && first && names.length > 1) return `${who} ${all} need ${describeResource(first)}`;

  if (kind === "io" || kind === "mem") {
    const ranges = listed(contested.map(({ start, size }) => formatRange(start, size)));
    const what = `${kind === "io" ? "ports" : "memory"} within ${ranges}`;
    return names.length === 1
      ? `${who} needs more ${what} than there is room for`
      : `${who} need ${what}, and do not ${all} fit`;
  }
  const [one, many] = kind === "irq" ? ["an IRQ", "IRQs"] : ["a DMA channel", "DMA channels"];
  const total = inWords(demands.reduce((sum, demand) => sum + demand, 0));
  let need = `together need ${total} ${many}`;
  if (names.length === 1) need = `needs ${total} ${many}`;
  else if (demands.every((demand) => demand === 1)) need = `each need ${one}`;
  const values = contested.map(({ start }) => start).join(", ");
  const verb = contested.length === 1 ? "is" : "are";
  return `${who} ${need} from ${values}, and there ${verb} only ${inWords(contested.length)}`;
}

/**
 * One clause for each clash through an alias, and one for all the direct clashes with each holder.
 */
function clauses(obstacles: readonly Obstacle[]): string {
  const groups = new Map<unknown, Obstacle[]>();
  for (const obstacle of obstacles) {
    const key = obstacle.alias ? obstacle : obstacle.holder;
    groups.set(key, [...(groups.get(key) ?? []), obstacle]);
  }
  const all = [...groups.values()].flatMap(([first, ...more]) => {
    if (!first) return [];
    if (more.length === 0) return describeClash(first);
    const held = listed([first, ...more].map((obstacle) => describeResource(obstacle.held)));
    return `${held} are held by ${first.holder}`;
  });
  const rest = all.length > MAX_CLAUSES ? [`and ${all.length - MAX_CLAUSES} more`] : [];
  return [...all.slice(0, MAX_CLAUSES), ...rest].join("; ");
}

function nameOf({ name, pin, slot }: DeviceRequest): string {
  const pinned = describePin(pin);
  const limits = [pinned && `pinned to ${pinned}`, slot && "in an 8-bit slot"].filter(Boolean);
  return limits.length === 0 ? name : `${name} (${limits.join(", ")})`;
}

function describePin(pin: Pin = {}): string {
  const values = KINDS.flatMap((kind) =>
    (pin[kind] ?? []).flatMap((start) =>
      start === null ? [] : describeResource({ kind, start, size: 1 }),
    ),
  );
  return (pin.set === undefined ? values : [`set ${pin.set}`, ...values]).join(", ");
}
