import type { MachineDescription } from "@plugbus/machine-description";
import { isSameResource, plainResource, type Resource } from "@plugbus/pnp-format";
import { describeResource, type Assignment } from "@plugbus/resource-solver";
import { isRunning, type SurveyedDevice } from "../survey/types.js";
import { isUnchanged } from "./allocation.js";
import type { ChecklistItem, ChecklistStep } from "./types.js";

const METHODS = {
  isa: "jumpers",
  isapnp: "set-up program",
  pnpbios: "BIOS",
  acpi: "BIOS",
  eisa: "EISA configuration utility",
} as const;

/** An assignment's values in their places, with size 0 for those that are off. */
export function slotsOf({ descriptors, values }: Assignment): Resource[] {
  return descriptors.map(({ kind }, at) => values[at] ?? { kind, start: 0, size: 0 });
}

/** What the owner has to do to get a device to an assignment; undefined if nothing. */
export function checklistItem(
  description: MachineDescription,
  device: SurveyedDevice,
  index: number,
  assignment: Assignment,
): ChecklistItem | undefined {
  const { address, label, holds, held = holds } = device;
  const wasRunning = isRunning({ holds: held });
  if (wasRunning ? isUnchanged(held, assignment) : !device.needsSetUp) return undefined;
  const card = address.section === "isa" ? description.isa[address.index] : undefined;
  const jumper = card?.settingLabels[assignment.set ?? -1] ?? null;
  const resources = slotsOf(assignment);
  const steps = differences(held, resources).map((step) => ({ ...step, jumper }));
  return {
    device: index,
    label,
    method: METHODS[address.section],
    steps,
    changes: [{ type: "move", device: address, resources }],
  };
}

/** Pairs the k-th resource of each kind with the k-th that takes its place. */
export function differences(
  before: readonly Resource[],
  after: readonly Resource[],
): ChecklistStep[] {
  return (["io", "mem", "irq", "dma"] as const).flatMap((kind) => {
    const changed = (own: readonly Resource[], others: readonly Resource[]): Resource[] =>
      own.filter((one) => one.kind === kind && !others.some((other) => isSameResource(one, other)));
    const [left, taken] = [changed(before, after), changed(after, before)];
    return Array.from({ length: Math.max(left.length, taken.length) }, (_, at) => {
      const [from = null, to = null] = [left[at], taken[at]].map((one) =>
        one?.size ? plainResource(one) : null,
      );
      const [was, now] = [from, to].map((one) => (one ? describeResource(one) : "off"));
      return { from, to, jumper: null, text: `from ${was} to ${now}` };
    }).filter(({ from, to }) => from ?? to);
  });
}

/** The item as one sentence. */
export function instructionOf({ label, method, steps }: ChecklistItem): string {
  const takesLine9 = steps.some(({ to }) => to?.kind === "irq" && to.start === 9);
  const notes = new Set(
    [
      ...steps.map(({ jumper }) => jumper),
      takesLine9 && method === "jumpers" && "IRQ 9 is often marked 2",
    ].filter(Boolean),
  );
  const moves = steps.map(({ text }) => text).join(" and ");
  return `${headingOf({ label, method })} ${moves}${notes.size > 0 ? ` (${[...notes].join("; ")})` : ""}`;
}

export function headingOf({ label, method }: Pick<ChecklistItem, "label" | "method">): string {
  if (method === "jumpers") return `move the jumpers of ${label}`;
  return method === "BIOS"
    ? `in the BIOS set-up, change ${label}`
    : `with the ${method}, change ${label}`;
}
