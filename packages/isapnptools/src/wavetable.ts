import { applyQuirks } from "@plugbus/pnp-core";
import { descriptorsOfSet } from "@plugbus/pnp-format";
import type { DeviceOptions, LogicalDevice } from "@plugbus/pnp-format";

function portMinima(options: DeviceOptions): number[] {
  const firstSet = descriptorsOfSet(options, options.priorities.length > 0 ? 0 : null);
  return firstSet.flatMap((descriptor) => (descriptor.kind === "io" ? [descriptor.min] : []));
}

/**
 * How far above its one declared port range a device has further ones that it does not declare, as
 * the wavetable of the AWE cards does. Empty for other devices.
 */
export function undeclaredPortOffsets({ ids, options }: LogicalDevice): number[] {
  const [base = 0, ...others] = portMinima(options);
  if (others.length > 0) return [];
  return portMinima(applyQuirks(ids, options).options)
    .slice(1)
    .map((min) => min - base);
}
