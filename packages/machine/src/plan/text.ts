import { formatRange, formatResource, printable } from "@plugbus/pnp-format";
import { formatTable } from "../table.js";
import { checklistLines } from "./checklist.js";
import type { MapEntry, Plan, PlannedDevice } from "./types.js";

const STATUS_WORDS = {
  off: "off",
  "left-out": "LEFT OUT",
  damaged: "DAMAGED",
  conflict: "CONFLICT",
};
const LINE_COUNTS = { irq: 16, dma: 8 };

/** The plan as `plugbus plan` prints it: the settings, the map, and what is left to do. */
export function formatPlan(plan: Plan): string {
  const { devices, map } = plan;
  const sections = [
    devices.length > 0 ? deviceTable(devices) : "",
    lineMap("irq", map),
    lineMap("dma", map),
    rangeMap("io", "PORTS", map),
    rangeMap("mem", "MEMORY", map),
    paragraph("Contested as the machine is set now", settledContests(plan)),
    lines(plan.checklist.flatMap(checklistLines)),
    ...problems(plan),
    paragraph("Not known, so assumed", plan.assumptions),
    paragraph("In the BIOS set-up", plan.biosSetup),
    lines(
      plan.dos.flatMap(({ file, device, text }) => [
        `REM ${devices[device ?? -1]?.label ?? `in ${file}`}`,
        text,
      ]),
    ),
    lines(
      plan.unverified.length > 0
        ? [
            `Some facts about ${plan.unverified.join(", ")} are unverified; see "plugbus cards MODEL".`,
          ]
        : [],
    ),
    lines([summary(plan)]),
  ];
  return sections.filter((section) => section !== "").join("\n");
}

function deviceTable(devices: readonly PlannedDevice[]): string {
  const rows = devices.map(({ name, ids, title, status, set, resources }) => {
    const words = [
      status === "configured" ? "" : STATUS_WORDS[status],
      resources.map(formatResource).join(", "),
    ];
    return [
      name,
      ids[0] ?? "-",
      title,
      String(set ?? "-"),
      words.filter(Boolean).join(": ") || "-",
    ];
  });
  return formatTable([["DEVICE", "ID", "WHAT", "SET", "SETTINGS"], ...rows]);
}

function lineMap(kind: "irq" | "dma", map: readonly MapEntry[]): string {
  const entries = map.filter((entry) => entry.kind === kind);
  const numbers = new Set([
    ...Array(LINE_COUNTS[kind]).keys(),
    ...entries.map(({ start }) => start),
  ]);
  const rows = [...numbers].map((number) => {
    const here = entries.filter(({ start }) => start === number);
    const holders = [...new Set(here.map(({ holder }) => holder))].join(", ") || "-";
    return [String(number).padStart(3), holders + conflictMark(here)];
  });
  return formatTable([[kind.toUpperCase(), "HELD BY"], ...rows]);
}

function rangeMap(kind: "io" | "mem", heading: string, map: readonly MapEntry[]): string {
  const rows = map
    .filter((entry) => entry.kind === kind)
    .map((entry) => [
      formatRange(entry.start, entry.size),
      `${entry.holder}${entry.aliased ? ", with 10-bit aliases" : ""}${conflictMark([entry])}`,
    ]);
  return rows.length > 0 ? formatTable([[heading, "HELD BY"], ...rows]) : "";
}

function conflictMark(entries: readonly MapEntry[]): string {
  return entries.some(({ conflict }) => conflict) ? "  <- CONFLICT" : "";
}

/** The contested resources that the checklist settles. The others are listed as conflicts. */
function settledContests({ contested, conflicts }: Plan): string[] {
  const remaining = new Set(conflicts.map(({ text }) => text));
  return contested.map(({ text }) => text).filter((text) => !remaining.has(text));
}

function problems(plan: Plan): string[] {
  const having = (wanted: PlannedDevice["status"]): PlannedDevice[] =>
    plan.devices.filter(({ status }) => status === wanted);
  return [
    paragraph("Conflicts", conflictSentences(plan)),
    paragraph(
      "Damaged cards",
      having("damaged").map(({ reason }) => reason),
    ),
    paragraph("Faults", plan.faults),
    paragraph("Notes", plan.notes),
    ...having("left-out").map((device) =>
      paragraph(`Left out: ${device.label}`, [device.reason, ...tries(device), skipHint(device)]),
    ),
  ];
}

/** The conflicts between the same devices stand together, followed by what might end them. */
function conflictSentences({ devices, conflicts, map }: Plan): (string | null)[] {
  // Other reasons of devices in conflict only repeat the conflicts.
  const advice = (device: PlannedDevice | undefined): (string | null)[] =>
    device?.status === "conflict"
      ? [
          conflicts.some(({ text }) => device.reason?.startsWith(text)) ? null : device.reason,
          ...tries(device),
        ]
      : [];
  const rivalsOf = (entries: readonly number[]): string =>
    JSON.stringify([...new Set(entries.map((entry) => map[entry]?.holder))].sort());
  const byRivals = new Map<string, Plan["conflicts"]>();
  for (const conflict of conflicts) {
    const rivals = rivalsOf(conflict.entries);
    byRivals.set(rivals, [...(byRivals.get(rivals) ?? []), conflict]);
  }
  const found = [...byRivals.values()].flatMap((group) => [
    ...group.map(({ text }) => text),
    ...(group[0]?.entries ?? []).flatMap((entry) => advice(devices[map[entry]?.device ?? -1])),
  ]);
  return [...found, ...devices.flatMap(advice)];
}

/** A card often has a function, such as an IDE port, that its owner can do without. */
function skipHint({ entry, logical, ids, cause, suggestions }: PlannedDevice): string | null {
  return entry !== null && logical && cause && suggestions.length === 0
    ? `If you do not need it, add "devices: [{ id: ${ids[0] ?? ""}, skip: true }]" to its card`
    : null;
}

function tries({ suggestions }: PlannedDevice): string[] {
  return suggestions.map(({ text }) => `Try: ${text}`);
}

function paragraph(heading: string, texts: readonly (string | null)[]): string {
  const sentences = [...new Set(texts)].filter((text) => text !== null);
  return sentences.length > 0 ? lines([heading, ...sentences.map((text) => `  ${text}.`)]) : "";
}

function summary({ devices, optimal, complete }: Plan): string {
  const wanted = devices.filter(({ status }) => status !== "off").length;
  const configured = devices.filter((device) => device.configured).length;
  const count = `${configured} of ${wanted} device${wanted === 1 ? "" : "s"} configured.`;
  if (!optimal) return `${count} This plan is not proved to be the best.`;
  // A card that cannot move keeps all its jumpers, though moving some might have freed another card.
  const hasStuckCard = devices.some(({ status, cause }) => status === "conflict" && cause);
  return complete || hasStuckCard ? count : `${count} No plan does better.`;
}

function lines(texts: readonly string[]): string {
  return texts.map((text) => `${printable(text)}\n`).join("");
}
