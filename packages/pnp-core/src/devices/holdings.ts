import type { DeviceOptions } from "@plugbus/pnp-format";
import type { Reservation } from "@plugbus/resource-solver";
import { matchesId } from "../ids/match.js";
import { matchSettings } from "../settings/match.js";
import { isHeld, type Setting } from "../settings/setting.js";

/** Interrupt controllers, and the nodes that stand for the whole board. Their IRQ 2 is the cascade. */
const CASCADE_OWNERS = ["PNP000X", "PNP0C01", "PNP0C02"];

/** A device's settings, with IRQ 2/9 turned into the line that it is on this board. */
export function wiredSettings(
  ids: readonly string[],
  settings: readonly Setting[],
  irqLine: (irq: number) => number,
): readonly Setting[] {
  const isRewired = ({ kind, start }: Setting): boolean =>
    kind === "irq" && irqLine(start) !== start;
  if (!settings.some(isRewired)) return settings;
  if (ids.some((id) => CASCADE_OWNERS.some((owner) => matchesId(owner, id)))) return settings;
  return settings.map((one) => (isRewired(one) ? { ...one, start: irqLine(one.start) } : one));
}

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
