import { resourcesSchema } from "@plugbus/card-image";
import { descriptorOfTag } from "@plugbus/pnp-format";
import type { Descriptor, DeviceOptions, ResourceKind, Tag } from "@plugbus/pnp-format";
import { optionalKey } from "@plugbus/text-input";
import type { Reading, OptionalKey, Schema } from "@plugbus/text-input";
import { checked } from "../checks.js";

function isChoice(descriptor: Descriptor): boolean {
  if (descriptor.kind === "irq") return descriptor.lines.length > 1;
  if (descriptor.kind === "dma") return descriptor.channels.length > 1;
  return descriptor.min !== descriptor.max;
}

function choiceAmong(tags: readonly Tag[]): string | undefined {
  const hint = "current takes one value in each item; choices belong in options";
  if (tags.some(({ type }) => type === "start-dependent")) return `found sets: ${hint}`;
  const choice = tags.flatMap((tag) => descriptorOfTag(tag) ?? []).find(isChoice);
  return choice && `found a choice of ${choice.kind}: ${hint}`;
}

/** The keys with which BIOS nodes and ACPI devices state their resources. */
export function inlineResourceKeys(): Record<"current" | "options", OptionalKey<Tag[]>> {
  let built: Schema<Tag[]> | undefined;
  const resources = (): Schema<Tag[]> => (built ??= resourcesSchema());
  return {
    current: optionalKey("What the device holds at power-on; left out, it is disabled", () =>
      checked(resources(), choiceAmong),
    ),
    options: optionalKey("The settings that it can take", resources),
  };
}

/**
 * Firmware changes a device's current descriptors in place, so there must be one for every need of
 * every set. This gives the positions in `options.entries` of the needs that `current` lacks one for.
 */
export function needsWithoutSlot(current: readonly Descriptor[], options: DeviceOptions): number[] {
  const none = (): Record<ResourceKind, number> => ({ io: 0, mem: 0, irq: 0, dma: 0 });
  const [slots, independent, widestSet] = [none(), none(), none()];
  const sets = options.priorities.map(none);
  for (const { kind } of current) slots[kind]++;
  return options.entries.flatMap(({ descriptor: { kind }, set }, position) => {
    const counts = sets[set ?? -1];
    if (counts) widestSet[kind] = Math.max(widestSet[kind], ++counts[kind]);
    else independent[kind]++;
    if (independent[kind] + widestSet[kind] <= slots[kind]) return [];
    slots[kind]++;
    return position;
  });
}

/** Turns the RangeError of an encoder into a problem of the description. */
export function encoded<T>(encode: () => T): Reading<T> {
  try {
    return { value: encode() };
  } catch (error) {
    if (error instanceof RangeError) return { problem: `cannot be encoded: ${error.message}` };
    throw error;
  }
}

export function firstRepeat<T>(values: readonly T[]): T | undefined {
  return values.find((value, position) => values.indexOf(value) !== position);
}
