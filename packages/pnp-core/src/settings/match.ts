import { descriptorsOfSet, stepOf, type Descriptor, type DeviceOptions } from "@plugbus/pnp-format";
import { pairByKind, type Setting } from "./setting.js";

/** The dependent sets of a device; a device without any has the one choice `null`. */
export function setsOf(options: DeviceOptions): (number | null)[] {
  return options.priorities.length === 0 ? [null] : options.priorities.map((_, set) => set);
}

export function needsNothing(descriptor: Descriptor): boolean {
  if (descriptor.kind === "irq") return descriptor.lines.length === 0;
  if (descriptor.kind === "dma") return descriptor.channels.length === 0;
  return descriptor.size === 0;
}

/** Whether a descriptor offers a setting. A range one unit long stands for its base alone. */
export function offers(descriptor: Descriptor | undefined, { start, size }: Setting): boolean {
  if (!descriptor || needsNothing(descriptor)) return size === 0;
  if (descriptor.kind === "irq") {
    if (size === 0) return descriptor.optional === true;
    return descriptor.lines.includes(start) || (start === 9 && descriptor.lines.includes(2));
  }
  if (descriptor.kind === "dma") return size > 0 && descriptor.channels.includes(start);
  const { min, max } = descriptor;
  const step = stepOf(descriptor);
  if (size !== 1 && size !== descriptor.size) return false;
  return start === min || (step > 0 && start > min && start <= max && (start - min) % step === 0);
}

/** The settings that a dependent set does not offer. */
export function strangersTo(
  options: DeviceOptions,
  set: number | null,
  settings: readonly Setting[],
): Setting[] {
  return pairByKind(settings, descriptorsOfSet(options, set))
    .filter(([setting, descriptor]) => !offers(descriptor, setting))
    .map(([setting]) => setting);
}

/** The dependent sets that offer the most of the given settings, in rising order. */
export function closestSets(
  options: DeviceOptions,
  settings: readonly Setting[],
): (number | null)[] {
  const sets = setsOf(options);
  const misses = sets.map((set) => strangersTo(options, set, settings).length);
  const fewest = misses.reduce((a, b) => Math.min(a, b));
  return sets.filter((_, position) => misses[position] === fewest);
}

/** A setting beside the descriptor that it answers. */
export interface MatchedSetting {
  /** A range that was given by its base alone has the descriptor's length here. */
  readonly setting: Setting;
  readonly descriptor: Descriptor | undefined;
}

/**
 * Lines settings up with the descriptors of a dependent set: by default the one that explains them
 * best, since hardware reports values and never says which set they came from.
 */
export function matchSettings(
  options: DeviceOptions,
  settings: readonly Setting[],
  set: number | null = closestSets(options, settings)[0] ?? null,
): MatchedSetting[] {
  return pairByKind(settings, descriptorsOfSet(options, set)).map(([setting, descriptor]) => {
    const isRange = descriptor?.kind === "io" || descriptor?.kind === "mem";
    const isBaseAlone = isRange && setting.size === 1 && descriptor.size > 1;
    return { setting: isBaseAlone ? { ...setting, size: descriptor.size } : setting, descriptor };
  });
}
