import { descriptorsOfSet, type Descriptor, type DeviceOptions } from "@plugbus/pnp-format";
import { pairByKind, type Setting } from "../settings/setting.js";

/** The descriptors of a set for which no value is kept. */
export function remainingDescriptors(
  options: DeviceOptions,
  set: number | null,
  kept: readonly Setting[],
): Descriptor[] {
  return pairByKind(descriptorsOfSet(options, set), kept)
    .filter(([, setting]) => setting === undefined)
    .map(([descriptor]) => descriptor);
}

/** Options whose k-th set is what `sets[k]` still needs. */
export function remainingOptions(
  options: DeviceOptions,
  sets: readonly (number | null)[],
  kept: readonly Setting[],
): DeviceOptions {
  return {
    priorities: sets.map((set) => priorityOf(options, set)),
    entries: sets.flatMap((set, position) =>
      remainingDescriptors(options, set, kept).map((descriptor) => ({ descriptor, set: position })),
    ),
  };
}

function priorityOf(options: DeviceOptions, set: number | null): number {
  return set === null ? 0 : (options.priorities[set] ?? 0);
}
