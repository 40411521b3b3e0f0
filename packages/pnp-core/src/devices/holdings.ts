import type { DeviceOptions } from "@plugbus/pnp-format";
import type { Reservation } from "@plugbus/resource-solver";
import { matchSettings } from "../settings/match.js";
import { isHeld, type Setting } from "../settings/setting.js";

/** What settings keep from other devices, with the decode and sharing that the options state. */
export function holdingsOf(
  holder: string,
  options: DeviceOptions,
  settings: readonly Setting[],
  set?: number | null,
): Reservation[] {
  if (settings.length === 0) return [];
  return matchSettings(options, settings, set).flatMap(({ setting, descriptor }) => {
    if (!isHeld(setting)) return [];
    const { kind, start, size } = setting;
    const decode = descriptor?.kind === "io" ? descriptor.decode : setting.decode;
    const shareable = setting.shareable ?? (descriptor?.kind === "irq" && descriptor.shareable);
    return { kind, start, size, decode, shareable, holder };
  });
}
