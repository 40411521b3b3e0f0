import { describeChoice, jumperChanges, type Choice, type Jumper } from "@plugbus/catalogue";
import type { MachineDescription } from "@plugbus/machine-description";
import { isSameResource, plainResource, type Resource } from "@plugbus/pnp-format";
import { describeResource, listed, type Assignment } from "@plugbus/resource-solver";
import { isRunning, type SurveyedDevice } from "../survey/types.js";
import { isUnchanged } from "./allocation.js";
import type { ChecklistItem, ChecklistStep } from "./types.js";

const METHODS = {
  isa: "jumpers",
  isapnp: "set-up program",
  pnpbios: "BIOS",
  acpi: "BIOS",
  eisa: "EISA configuration utility",
  jumpers: "jumpers",
  switches: "jumpers",
  program: "set-up program",
  driver: "set-up program",
  bios: "BIOS",
} as const;

/** What the owner has to do to get a device to an assignment; undefined if nothing. */
export function checklistItem(
  { eisa }: MachineDescription,
  { address, label, card, holds, held = holds, needsSetUp }: SurveyedDevice,
  index: number,
  assignment: Assignment,
): ChecklistItem | undefined {
  if (isRunning({ holds: held }) ? isUnchanged(held, assignment) : !needsSetUp) return undefined;
  const { descriptors, values, set } = assignment;
  const resources = descriptors.map(({ kind }, at) => values[at] ?? { kind, start: 0, size: 0 });
  const item = {
    device: index,
    label,
    changes: [{ type: "move", device: address, resources } as const],
  };
  const changed = card?.jumpers ? jumperChanges(card.jumpers, held, resources) : [];
  const methods = changed.map(({ jumper }) => METHODS[jumper.setBy]);
  if (methods[0]) {
    const method = methods.includes("jumpers") ? "jumpers" : methods[0];
    return {
      ...item,
      method,
      steps: changed.map(({ jumper, from, to }) => stepOf(jumper, from, to, method)),
    };
  }
  const entry = address.section === "eisa" ? eisa?.slots[address.index] : card;
  const jumper = entry?.settingLabels?.[set ?? -1] ?? null;
  return { ...item, method: METHODS[address.section], steps: differences(held, resources, jumper) };
}

function stepOf(
  { title, label, setBy, assumed }: Jumper,
  from: Choice,
  to: Choice,
  method: ChecklistItem["method"],
): ChecklistStep {
  const was = assumed ? "" : ` from ${describeChoice(from)}`;
  const how = METHODS[setBy] === method ? "" : `, in its ${METHODS[setBy]}`;
  return {
    from: from[0] ?? null,
    to: to[0] ?? null,
    jumper: label ?? null,
    text: `${title}${was} to ${describeChoice(to)}${how}`,
  };
}

/** For each kind, pairs the k-th resource that is given up with the k-th that is gained. */
function differences(
  before: readonly Resource[],
  after: readonly Resource[],
  jumper: string | null,
): ChecklistStep[] {
  return (["io", "mem", "irq", "dma"] as const).flatMap((kind) => {
    const only = (own: readonly Resource[], others: readonly Resource[]): Resource[] =>
      own.filter(
        (one) =>
          one.kind === kind && one.size > 0 && !others.some((other) => isSameResource(one, other)),
      );
    const [left, taken] = [only(before, after), only(after, before)];
    return Array.from({ length: Math.max(left.length, taken.length) }, (_, at) => {
      const [from = null, to = null] = [left[at], taken[at]].map(
        (one) => one && plainResource(one),
      );
      const [was, now] = [from, to].map((one) => (one ? describeResource(one) : "off"));
      return { from, to, jumper, text: `from ${was} to ${now}` };
    });
  });
}

/** The logical devices of an ISA PnP card are set together. */
export function oneItemPerCard(
  items: readonly ChecklistItem[],
  { isapnp }: MachineDescription,
): ChecklistItem[] {
  const cards = new Map<unknown, ChecklistItem>();
  for (const item of items) {
    const [change] = item.changes;
    const card =
      change?.type === "move" && change.device.section === "isapnp"
        ? isapnp[change.device.index]
        : undefined;
    const first = cards.get(card);
    const merged = first &&
      card && {
        ...first,
        label: card.label,
        steps: [...first.steps, ...item.steps],
        changes: [...first.changes, ...item.changes],
      };
    cards.set(card ?? item, merged ?? item);
  }
  return [...cards.values()];
}

/** The item as one sentence. */
export function instructionOf(item: ChecklistItem): string {
  const notes = [...new Set(item.steps.flatMap((step) => notesOf(step, item)))];
  const texts = item.steps.map(({ text }) => text);
  return `${headingOf(item)}${texts[0]?.startsWith("from ") ? "" : ":"} ${listed(texts)}${inBrackets(notes)}`;
}

/** The item as a line, or as a heading and a line for each step. */
export function checklistLines(item: ChecklistItem): string[] {
  if (item.steps.length === 1) return [`To do: ${instructionOf(item)}.`];
  return [
    `To do: ${headingOf(item)}:`,
    ...item.steps.map((step) => `  [ ] ${step.text}${inBrackets(notesOf(step, item))}`),
  ];
}

function headingOf({ label, method }: ChecklistItem): string {
  if (method === "jumpers") return `move the jumpers of ${label}`;
  return method === "BIOS"
    ? `in the BIOS set-up, change ${label}`
    : `with the ${method}, change ${label}`;
}

function notesOf({ jumper, to }: ChecklistStep, { method }: ChecklistItem): string[] {
  const isSharedPin = method === "jumpers" && to?.kind === "irq" && to.start === 9;
  return [
    ...(jumper === null ? [] : [jumper]),
    ...(isSharedPin ? ["IRQ 9 is often marked 2"] : []),
  ];
}

function inBrackets(notes: readonly string[]): string {
  return notes.length > 0 ? ` (${notes.join("; ")})` : "";
}
