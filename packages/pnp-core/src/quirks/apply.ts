import { hex, type DeviceOptions, type IoDescriptor, type OptionEntry } from "@plugbus/pnp-format";
import { matchesId } from "../ids/match.js";
import { QUIRKS, type Fix } from "./table.js";

const FUNCTIONAL = 2;
const DMA_WIDTH_BITS = 0x03;

export interface CorrectedOptions {
  readonly options: DeviceOptions;
  /** One log line for each change. */
  readonly notes: readonly string[];
}

/** Corrects the options of a device that is known to report them wrongly, as Linux does. */
export function applyQuirks(ids: readonly string[], options: DeviceOptions): CorrectedOptions {
  const notes: string[] = [];
  const corrected = QUIRKS.filter((quirk) =>
    quirk.ids.some((pattern) => ids.some((id) => matchesId(pattern, id))),
  ).reduce((current, { fix }) => applyFix(fix, current, notes), options);
  return { options: corrected, notes };
}

function applyFix(fix: Fix, options: DeviceOptions, notes: string[]): DeviceOptions {
  switch (fix.kind) {
    case "add-port-copies":
      return addPortCopies(options, fix.offsets, notes);
    case "widen-port":
      return widenPort(options, fix.position, fix.by, notes);
    case "replace-masks":
      return replaceMasks(options, fix.lines, fix.channels, notes);
    case "optional-irq":
      return makeLoneIrqOptional(options, notes);
    case "optional-irq-sets":
      return addOptionalIrqSets(options, notes);
  }
}

/** Replaces the port range at `position` among each set's port ranges. */
function rewritePortOfEachSet(
  options: DeviceOptions,
  position: number,
  rewrite: (port: IoDescriptor, set: number) => IoDescriptor[],
): DeviceOptions {
  const portsSeen = new Map<number, number>();
  const entries = options.entries.flatMap((entry): OptionEntry[] => {
    const { descriptor, set } = entry;
    if (set === null || descriptor.kind !== "io") return [entry];
    const seen = portsSeen.get(set) ?? 0;
    portsSeen.set(set, seen + 1);
    if (seen !== position) return [entry];
    return rewrite(descriptor, set).map((port) => ({ descriptor: port, set }));
  });
  return { ...options, entries };
}

function bases({ min, max }: IoDescriptor): string {
  return `${hex(min)}-${hex(max)}`;
}

function addPortCopies(
  options: DeviceOptions,
  offsets: readonly number[],
  notes: string[],
): DeviceOptions {
  return rewritePortOfEachSet(options, 0, (port, set) => {
    const copies = offsets.map((by) => ({ ...port, min: port.min + by, max: port.max + by }));
    // Linux logs the farthest copy first.
    for (const copy of copies.toReversed()) {
      notes.push(`added ioport region ${bases(copy)} to set ${set}`);
    }
    return [port, ...copies];
  });
}

function widenPort(
  options: DeviceOptions,
  position: number,
  by: number,
  notes: string[],
): DeviceOptions {
  return rewritePortOfEachSet(options, position, (port) => {
    if (port.min !== port.max) return [port];
    // Linux keeps the alignment of 1, and so may put the chip at an address that it cannot decode.
    const widened = { ...port, max: port.max + by, step: Math.max(port.align, port.size) };
    notes.push(`increased option port range from ${bases(port)} to ${bases(widened)}`);
    return [widened];
  });
}

function replaceMasks(
  options: DeviceOptions,
  lines: readonly number[],
  channels: readonly number[],
  notes: string[],
): DeviceOptions {
  const entries = options.entries.map((entry): OptionEntry => {
    const { descriptor, set } = entry;
    if (set === null) return entry;
    if (descriptor.kind === "irq") {
      notes.push(`set possible IRQs in option set ${set} to ${lines.join(", ")}`);
      return { descriptor: { ...descriptor, lines }, set };
    }
    const isByteDma = descriptor.kind === "dma" && (descriptor.flags & DMA_WIDTH_BITS) === 0;
    if (!isByteDma || descriptor.channels.join() === channels.join()) return entry;
    notes.push(`set possible DMA channels in option set ${set} to ${channels.join(", ")}`);
    return { descriptor: { ...descriptor, channels }, set };
  });
  return { ...options, entries };
}

function withOptionalIrq({ descriptor }: OptionEntry, set: number | null): OptionEntry {
  return {
    descriptor: descriptor.kind === "irq" ? { ...descriptor, optional: true } : descriptor,
    set,
  };
}

function makeLoneIrqOptional(options: DeviceOptions, notes: string[]): DeviceOptions {
  const irqs = options.entries.filter(
    ({ descriptor, set }) => set === null && descriptor.kind === "irq",
  );
  if (irqs.length !== 1) return options;
  notes.push("made independent IRQ optional");
  const entries = options.entries.map((entry) =>
    entry === irqs[0] ? withOptionalIrq(entry, null) : entry,
  );
  return { ...options, entries };
}

function addOptionalIrqSets(options: DeviceOptions, notes: string[]): DeviceOptions {
  const entries = [...options.entries];
  const priorities = [...options.priorities];
  for (const original of options.priorities.keys()) {
    const copy = priorities.push(FUNCTIONAL) - 1;
    const members = options.entries.filter(({ set }) => set === original);
    // The copy goes beside the other sets, so that each descriptor keeps its register.
    const afterSets = entries.findLastIndex(({ set }) => set !== null) + 1;
    entries.splice(afterSets, 0, ...members.map((entry) => withOptionalIrq(entry, copy)));
    notes.push(`added dependent option set ${copy} (same as set ${original} except IRQ optional)`);
  }
  return { entries, priorities };
}
