import { descriptorsOfSet, type Descriptor, type DeviceOptions } from "@plugbus/pnp-format";
import { irqLine, needsNothing, offers, type Pin } from "@plugbus/resource-solver";
import { pairByKind, type Setting } from "./setting.js";

/** The dependent sets of a device; a device without any has the one choice `null`. */
export function setsOf(options: DeviceOptions): (number | null)[] {
  return options.priorities.length === 0 ? [null] : options.priorities.map((_, set) => set);
}

/** A range one unit long stands for its base alone. */
function allows(descriptor: Descriptor | undefined, { start, size }: Setting): boolean {
  if (!descriptor || needsNothing(descriptor)) return size === 0;
  if (size === 0) return descriptor.kind === "irq" && descriptor.optional === true;
  const hasRightSize = size === 1 || ("size" in descriptor && size === descriptor.size);
  return hasRightSize && offers(descriptor, start);
}

/** The settings that a dependent set does not offer. */
export function settingsNotOffered(
  options: DeviceOptions,
  set: number | null,
  settings: readonly Setting[],
): Setting[] {
  return pairByKind(settings, descriptorsOfSet(options, set))
    .filter(([setting, descriptor]) => !allows(descriptor, setting))
    .map(([setting]) => setting);
}

/** The dependent sets that offer the most of the given settings, in rising order. */
export function closestSets(
  options: DeviceOptions,
  settings: readonly Setting[],
): (number | null)[] {
  const sets = setsOf(options);
  const misses = sets.map((set) => settingsNotOffered(options, set, settings).length);
  const fewest = misses.reduce((a, b) => Math.min(a, b));
  return sets.filter((_, position) => misses[position] === fewest);
}

/** Whether settings have all the values that a pin asks for. */
export function meetsPin(options: DeviceOptions, settings: readonly Setting[], pin: Pin): boolean {
  if (pin.set !== undefined && settingsNotOffered(options, pin.set, settings).length > 0)
    return false;
  return (["io", "mem", "irq", "dma"] as const).every((kind) => {
    const ofKind = settings.filter((setting) => setting.kind === kind);
    const lineOf = (start: number): number => (kind === "irq" ? irqLine(start) : start);
    return (pin[kind] ?? []).every(
      (start, index) => start === null || lineOf(ofKind[index]?.start ?? -1) === lineOf(start),
    );
  });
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
