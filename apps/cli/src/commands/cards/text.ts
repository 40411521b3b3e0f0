import { describeChoice, isPnpModel, jumpersOf, startingChoices } from "@plugbus/catalogue";
import type { Board, CardModel, Jumper, PnpModel, SetBy } from "@plugbus/catalogue";
import {
  descriptorsOfSet,
  formatRange,
  formatResource,
  hex,
  printable,
  readOptions,
} from "@plugbus/pnp-format";
import type { Descriptor } from "@plugbus/pnp-format";

type Model = CardModel | PnpModel;

const SET_BY: Record<SetBy, string> = {
  jumpers: "jumpers",
  switches: "switches",
  program: "set-up program",
  driver: "driver, at boot",
  bios: "BIOS set-up",
};
const PRIORITIES = ["preferred", "acceptable", "functional"];
const CHOICES_PER_LINE = 8;

function table(rows: readonly (readonly string[])[]): string {
  const cells = rows.map((row) => row.map(printable));
  const width = (column: number): number =>
    Math.max(...cells.map((row) => row[column]?.length ?? 0));
  const widths = cells[0]?.map((_, column) => width(column)) ?? [];
  const line = (row: readonly string[]): string =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd();
  return cells.map((row) => `${line(row)}\n`).join("");
}

function howSet(model: Model): string {
  if (isPnpModel(model)) return "Plug and Play";
  const ways = jumpersOf(model).flatMap(({ choices, setBy }) => (choices.length > 1 ? setBy : []));
  return ways[0] ? SET_BY[ways.includes(model.setBy) ? model.setBy : ways[0]] : "fixed";
}

export function listText(models: readonly Model[]): string {
  const isUnverified = (model: Model): boolean => !isPnpModel(model) && !!model.unverified?.length;
  const rows = models.map((model) => [
    model.name,
    model.kind,
    howSet(model),
    `${model.title}${isUnverified(model) ? " *" : ""}`,
  ]);
  const key = models.some(isUnverified) ? ", with the facts that are unverified (*)" : "";
  return `${table([["MODEL", "KIND", "SET BY", "CARD"], ...rows])}\n"plugbus cards MODEL" shows one in full${key}.\n`;
}

function choiceLines({ choices }: Jumper): string[] {
  const starts = choices.flatMap(([first]) => first?.start ?? []);
  const [min = 0, second = 0] = starts;
  const isEven = starts.every((start, k) => start === min + k * (second - min));
  if (starts.length <= CHOICES_PER_LINE || !isEven) {
    const perLine = min > 0xffff ? CHOICES_PER_LINE / 2 : CHOICES_PER_LINE;
    return Array.from({ length: Math.ceil(choices.length / perLine) }, (_, line) =>
      choices
        .slice(line * perLine, (line + 1) * perLine)
        .map(describeChoice)
        .join(" "),
    );
  }
  const off = choices.length > starts.length ? ", off" : "";
  return [`${hex(min)} to ${hex(starts.at(-1) ?? min)} by ${hex(second - min)}${off}`];
}

function extentText({ kind, choices: [ranges = []] }: Jumper): string {
  if (kind === "irq" || kind === "dma") return kind.toUpperCase();
  const extents = ranges.map(({ start, size }, at) => {
    const kib = size % 1024 === 0 ? `${size / 1024} KiB` : `${size} bytes`;
    if (at > 0) return `${size} at +${hex(start - (ranges[0]?.start ?? 0))}`;
    return kind === "mem" ? kib : `${size} port${size === 1 ? "" : "s"}`;
  });
  return extents.join(", ");
}

function jumperTable(model: CardModel): string {
  const jumpers = jumpersOf(model);
  const starts = startingChoices(model, jumpers, new Map(), 16, []);
  const rows = jumpers.flatMap((jumper, at) => {
    const { name, choices, factory, setBy, label } = jumper;
    const { choice = [], assumed = true } = starts[at] ?? {};
    const start = assumed
      ? "not known"
      : `${describeChoice(choice)}${factory === undefined ? " (usual)" : ""}`;
    const set = [start, `${SET_BY[setBy]}${label ? `: ${label}` : ""}`];
    const [first = "", ...more] = choiceLines(jumper);
    return [
      [name, extentText(jumper), first, ...(choices.length > 1 ? set : ["", "fixed"])],
      ...more.map((line) => ["", "", line]),
    ];
  });
  return table([["JUMPER", "TAKES", "CHOICES", "AS SHIPPED", "SET BY"], ...rows]);
}

function descriptorText(descriptor: Descriptor): string {
  if (descriptor.kind === "irq") return `irq ${descriptor.lines.join("/") || "none"}`;
  if (descriptor.kind === "dma") return `dma ${descriptor.channels.join("/") || "none"}`;
  const { kind, min, max, align, size } = descriptor;
  if (size === 0) return `${kind} none`;
  if (min === max) return `${kind} ${formatRange(min, size)}`;
  return `${kind} ${hex(min)} to ${hex(max)} by ${hex(align)} (${size})`;
}

function deviceList({ devices }: PnpModel): string {
  const lines = devices.flatMap(({ ids, title, resources }, logical) => {
    const options = readOptions(resources);
    const offer = (set: number | null): string =>
      descriptorsOfSet(options, set).map(descriptorText).join(", ");
    const sets = options.priorities.map(
      (priority, set) => `set ${set}, ${PRIORITIES[priority]}: ${offer(set)}`,
    );
    return [
      `${logical}: ${title} (${ids.join(", ")})`,
      ...(sets.length > 0 ? sets : [offer(null)]).map((line) => `  ${line}`),
    ];
  });
  return `${lines.join("\n")}\n`;
}

function slotText({ width, worksIn8BitSlot }: CardModel): string {
  if (width === 8) return "8-bit";
  if (worksIn8BitSlot === undefined) return "16-bit";
  return worksIn8BitSlot ? "16-bit; also works in an 8-bit slot" : "16-bit only";
}

export function modelText(model: Model, otherMatches: readonly Model[]): string {
  const card = isPnpModel(model) ? undefined : model;
  const facts: (readonly [string, string | undefined])[] = [
    ["Write", `${card ? "isa" : "isapnp"}: [{ model: ${model.name} }]`],
    ["Id", isPnpModel(model) ? model.id : undefined],
    ["Slot", card && slotText(card)],
    ["Chip", card?.chip],
    ["DOS", card?.dos],
    ...(card?.notes ?? []).map((note) => ["Note", note] as const),
    ["Unverified", card?.unverified?.join("; ")],
    ["Sources", model.sources.join("; ") || "none"],
    ["See also", otherMatches.map(({ name }) => name).join(", ")],
  ];
  return [
    `${printable(`${model.name}: ${model.title}`)}\n`,
    isPnpModel(model) ? deviceList(model) : jumperTable(model),
    table(facts.flatMap(([key, value]) => (value ? [[`${key}:`, value]] : []))),
  ].join("\n");
}

export function boardText({ name, title, slot, devices }: Board): string {
  const rows = devices.map(({ name: device, model, on }) => {
    const starts = startingChoices(model, jumpersOf(model), new Map(), 16, []);
    const held = starts
      .flatMap(({ choice }) => choice)
      .map(formatResource)
      .join(", ");
    return ["", device, on ? held : `off; when switched on, ${held}`];
  });
  return `${name}: ${title}, ${slot}-bit slots\n${table(rows)}`;
}
