import { descriptorsOfSet, hex, stepOf } from "@plugbus/pnp-format";
import type { Descriptor, LogicalDevice } from "@plugbus/pnp-format";
import { offers } from "@plugbus/resource-solver";
import { portCountOf } from "../conf/ranges.js";
import { bankOf, hasRegister, MemoryFlag, registerIndexes } from "../conf/statements.js";
import { triggersOf } from "../conf/triggers.js";
import { linesOf } from "../pnpdump/resource-facts.js";
import { listed } from "../text/words.js";
import { undeclaredPortOffsets } from "../wavetable.js";
import type { Findings } from "./findings.js";
import { isNone, registerName } from "./written.js";
import type { WrittenDevice, WrittenValue } from "./written.js";

/** One dependent set: its descriptors by the name of the register that each belongs to. */
export type Alternative = ReadonlyMap<string, Descriptor>;

const LISTED_VALUES = 12;

function alternativesOf(device: LogicalDevice): Alternative[] {
  const { options } = device;
  const offsets = undeclaredPortOffsets(device);
  const sets = options.priorities.length > 0 ? [...options.priorities.keys()] : [null];
  return sets.map((set) => {
    const descriptors = descriptorsOfSet(options, set).flatMap((descriptor): Descriptor[] => {
      if (descriptor.kind === "mem") return [{ ...descriptor, align: stepOf(descriptor) }];
      if (descriptor.kind !== "io") return [descriptor];
      const { min, max } = descriptor;
      return [0, ...offsets].map((by) => ({ ...descriptor, min: min + by, max: max + by }));
    });
    const indexes = registerIndexes(descriptors);
    const alternative = new Map<string, Descriptor>();
    descriptors.forEach((descriptor, at) => {
      const index = indexes[at] ?? 0;
      if (bankOf(descriptor) === "memory32" || !hasRegister(descriptor, index)) return;
      if (!isEmpty(descriptor)) alternative.set(registerName({ ...descriptor, index }), descriptor);
    });
    return alternative;
  });
}

function isEmpty(descriptor: Descriptor): boolean {
  if (descriptor.kind === "irq") return descriptor.lines.length === 0;
  return descriptor.kind === "dma" ? descriptor.channels.length === 0 : descriptor.size === 0;
}

function allows(alternative: Alternative, value: WrittenValue): boolean {
  const descriptor = alternative.get(registerName(value));
  return descriptor !== undefined && offers(descriptor, value.start);
}

/** The values that some descriptors offer between them, in words. */
function describeOffers(descriptors: readonly Descriptor[]): string {
  const values = new Set<number>();
  const ranges = new Set<string>();
  for (const descriptor of descriptors) {
    if (descriptor.kind === "irq") linesOf(descriptor.lines).forEach((line) => values.add(line));
    else if (descriptor.kind === "dma") descriptor.channels.forEach((dma) => values.add(dma));
    else {
      const { min, max, align } = descriptor;
      const count = align > 0 ? Math.floor((max - min) / align) + 1 : 1;
      if (count > LISTED_VALUES) ranges.add(`${hex(min)} to ${hex(max)} in steps of ${hex(align)}`);
      else for (let step = 0; step < count; step++) values.add(min + step * align);
    }
  }
  const kind = descriptors[0]?.kind;
  const words = [...values]
    .sort((a, b) => a - b)
    .map((value) => (kind === "irq" || kind === "dma" ? value : hex(value)));
  return listed([...words, ...ranges], "or") || "nothing";
}

function describeValue({ kind, start }: WrittenValue): string {
  if (kind === "irq") return `IRQ ${start}`;
  return kind === "dma" ? `channel ${start}` : `base ${hex(start)}`;
}

/** Compares a device's final values with what it offers, and returns the set that is nearest. */
export function checkOffers(written: WrittenDevice, findings: Findings): Alternative {
  const alternatives = alternativesOf(written.device);
  const values = written.finalValues().filter((value) => !isNone(value));
  const offered = values.filter((value) => checkValue(written, value, alternatives, findings));

  const given = new Set(values.map(registerName));
  const strays = (set: Alternative): WrittenValue[] => offered.filter((v) => !allows(set, v));
  const gaps = (set: Alternative): string[] => [...set.keys()].filter((name) => !given.has(name));
  const [nearest = new Map<string, Descriptor>()] = alternatives.toSorted(
    (a, b) => strays(a).length - strays(b).length || gaps(a).length - gaps(b).length,
  );

  for (const stray of strays(nearest)) {
    const value = `${describeValue(stray)} for ${registerName(stray)}`;
    findings.error(
      stray,
      `${written.label}: no dependent set offers ${value} together with the other settings`,
    );
  }
  for (const value of offered) checkDetails(written, value, nearest, findings);
  for (const value of written.finalValues()) checkRangeTest(written, value, nearest, findings);
  if (written.activation?.on && !written.isPoked) {
    for (const name of gaps(nearest)) {
      const descriptor = nearest.get(name);
      const isBootRom =
        descriptor?.kind === "mem" && (descriptor.flags & MemoryFlag.expansionRom) !== 0;
      const message = isBootRom
        ? `its boot ROM, ${name}, gets no address and stays off`
        : describeGap(written, name, nearest);
      findings.add(
        isBootRom ? "warning" : "error",
        written.activation,
        `${written.label}: ${message}`,
      );
    }
  }
  return nearest;
}

function checkValue(
  { label }: WrittenDevice,
  value: WrittenValue,
  alternatives: readonly Alternative[],
  findings: Findings,
): boolean {
  if (alternatives.some((alternative) => allows(alternative, value))) return true;
  const name = registerName(value);
  const descriptors = alternatives.flatMap((alternative) => alternative.get(name) ?? []);
  const instead =
    descriptors.length > 0 ? `it offers ${describeOffers(descriptors)}` : `it has no ${name}`;
  findings.error(value, `${label} does not offer ${describeValue(value)} for ${name}; ${instead}`);
  return false;
}

/** CHECK reads every port that SIZE counts, and fails at one that the device does not have. */
function checkRangeTest(
  { label }: WrittenDevice,
  value: WrittenValue,
  set: Alternative,
  findings: Findings,
): void {
  const check = value.block.settings.find(({ type }) => type === "check");
  const descriptor = set.get(registerName(value));
  const size = descriptor?.kind === "io" && !isNone(value) ? descriptor.size : 0;
  const tested = portCountOf(value.block);
  if (!check || tested <= size) return;
  findings.error(
    check,
    `${label}: CHECK tests ${tested} ports and fails, as ${registerName(value)} has ${size}`,
  );
}

/** An IO's SIZE and an IRQ's MODE. */
function checkDetails(
  { label }: WrittenDevice,
  value: WrittenValue,
  set: Alternative,
  findings: Findings,
): void {
  const descriptor = set.get(registerName(value));
  for (const setting of value.block.settings) {
    if (setting.type === "io-size" && descriptor?.kind === "io") {
      if (setting.value === descriptor.size) continue;
      const size = `${registerName(value)} has ${descriptor.size} ports, not ${setting.value}`;
      findings.warning(setting, `${label}: ${size}`);
    } else if (setting.type === "irq-mode" && descriptor?.kind === "irq") {
      const triggers = triggersOf(descriptor.flags);
      if (triggers.length === 0 || triggers.some(({ register }) => register === setting.value))
        continue;
      const modes = listed(
        triggers.map(({ mode }) => mode),
        "or",
      );
      findings.error(
        setting,
        `${label} does not offer MODE ${setting.argument}; it offers ${modes}`,
      );
    }
  }
}

function describeGap(written: WrittenDevice, name: string, set: Alternative): string {
  const descriptor = set.get(name);
  const nouns = { io: "port range", irq: "interrupt", dma: "DMA channel", mem: "memory range" };
  const missing = `${nouns[descriptor?.kind ?? "io"]} ${name} is missing`;
  const offsets = undeclaredPortOffsets(written.device);
  const offset = offsets.find((_, at) => name === registerName({ kind: "io", index: at + 1 }));
  if (offset === undefined) {
    return `${missing}; the card offers ${describeOffers(descriptor ? [descriptor] : [])}`;
  }
  const first = set.get(registerName({ kind: "io", index: 0 }));
  const given = written.finalValues().find(({ kind, index }) => kind === "io" && index === 0);
  const base = given && first && offers(first, given.start) ? given.start : undefined;
  const start = (base ?? (first?.kind === "io" ? first.min : 0)) + offset;
  return `${missing}; the wavetable needs it, though the card does not declare it: add (${name} (BASE ${hex(start, 4)}))`;
}
