import type { JumperedCardEntry } from "@plugbus/machine-description";
import type { Descriptor, DeviceOptions, Resource } from "@plugbus/pnp-format";
import {
  claimOf,
  describeResource,
  findClashes,
  fixedDescriptor,
  offers,
  type Assignment,
  type Reservation,
} from "@plugbus/resource-solver";
import { isSameResource, wired, type Part } from "../inventory/part.js";

/** The lines and channels that an ISA slot has, without those of the floppy controller. */
const SLOT_IRQS = [3, 4, 5, 7, 9, 10, 11, 12, 14, 15];
const SLOT_CHANNELS = [0, 1, 3, 5, 6, 7];

/** What differs, as in "from IRQ 3 to IRQ 5". */
export function describeMove(from: readonly Resource[], to: readonly Resource[]): string {
  const missingIn = (others: readonly Resource[]) => (resource: Resource) =>
    resource.size > 0 && !others.some((other) => isSameResource(resource, other));
  const list = (resources: readonly Resource[]): string =>
    resources.map(describeResource).join(", ");
  const left = list(from.filter(missingIn(to)));
  const taken = list(to.filter(missingIn(from)));
  return [left && `from ${left}`, taken && `to ${taken}`].filter(Boolean).join(" ");
}

const isLine9 = ({ kind, start }: Resource): boolean => kind === "irq" && start === 9;

export function instructionFor(part: Part, { set, resources }: Assignment): string {
  const move = describeMove(part.holds, resources);
  if (part.address.section === "isapnp") return `set ${part.label} anew, ${move}`;
  if (part.address.section !== "isa") return `in the firmware's set-up, move ${part.label} ${move}`;
  const takesLine9 = resources.some(isLine9) && !part.holds.some(isLine9);
  const notes = [part.setLabels?.[set ?? -1], takesLine9 && "IRQ 9 is often marked 2"].filter(
    Boolean,
  );
  return `move the jumpers of ${part.label} ${move}${notes.length > 0 ? ` (${notes.join("; ")})` : ""}`;
}

/** The assignment with each value put back where it is now, if its set and the others allow that. */
export function withFewestMoves(
  part: Part,
  assignment: Assignment,
  others: readonly Reservation[],
): Assignment {
  const values = [...assignment.values];
  const waiting = [...part.holds];
  assignment.descriptors.forEach((descriptor, index) => {
    const at = waiting.findIndex(({ kind }) => kind === descriptor.kind);
    const [present] = at < 0 ? [] : waiting.splice(at, 1);
    if (!present?.size || !values[index] || !offers(descriptor, present.start)) return;
    const claim = claimOf(descriptor, present.start);
    const own = values.flatMap((value, other) =>
      value && other !== index ? { ...value, holder: "" } : [],
    );
    if (findClashes(claim, [...others, ...own]).length > 0) return;
    values[index] = { kind: claim.kind, start: claim.start, size: claim.size };
  });
  return { ...assignment, values, resources: values.filter((value) => value !== null) };
}

/** Settings for a card that lists none: one of its resources anywhere that jumpers usually reach. */
export function guessedSettings(card: JumperedCardEntry, moved: Resource): DeviceOptions {
  const entries = card.resources.map((resource) => {
    const fixed = fixedDescriptor(resource, card.decode);
    return { descriptor: isSameResource(wired(resource), moved) ? widened(fixed) : fixed, set: 0 };
  });
  return { entries, priorities: [1] };
}

function widened(descriptor: Descriptor): Descriptor {
  if (descriptor.kind === "irq") return { ...descriptor, lines: SLOT_IRQS };
  if (descriptor.kind === "dma") {
    const is16Bit = (channel: number): boolean => channel > 3;
    const wide = descriptor.channels.some(is16Bit);
    return {
      ...descriptor,
      channels: SLOT_CHANNELS.filter((channel) => is16Bit(channel) === wide),
    };
  }
  const { size } = descriptor;
  // Games look for the joystick at 0x200 and for a sound card at 0x220.
  const [min, end, step] =
    descriptor.kind === "io" ? [0x240, 0x3b0, 0x10] : [0xc8000, 0xf0000, 0x4000];
  return { ...descriptor, min, max: end - size, align: Math.ceil(size / step) * step };
}
