import { blasterLayout } from "@plugbus/catalogue";
import { plainResource, type Resource } from "@plugbus/pnp-format";
import { pinOf } from "@plugbus/resource-solver";
import type { KeyPath } from "@plugbus/text-input";
import type { JumperedCardEntry } from "../model/cards.js";
import { deviceSettings, type Pin } from "../sections/device.js";
import type { WrittenJumperedCard } from "../sections/isa.js";
import { jumperSettings } from "../sections/jumper-settings.js";
import { loneAddressDoubt, resourceKinds } from "../sections/resources.js";
import { refuse, warn } from "../source.js";
import { slotWidth, type Fitting } from "./fitting.js";
import { blasterPin } from "./pins.js";

function resourcesOf(card: WrittenJumperedCard, path: KeyPath, machine: Fitting): Resource[] {
  const { source, context } = machine;
  const { base, chip } = card;
  if (base !== undefined && card.io) refuse(source, path, "expected base or io, not both");
  const io =
    base === undefined ? card.io : [{ kind: "io", start: base, size: 1, lone: true } as const];
  return resourceKinds.flatMap((kind) =>
    (kind === "io" ? (io ?? []) : (card[kind] ?? [])).flatMap((resource, at) => {
      if (resource === "off") return [];
      if (!resource.lone) return plainResource(resource);
      const size = kind === "io" && chip ? context.chipWindows?.(chip)?.[at] : undefined;
      const place = kind === "io" && base !== undefined ? [...path, "base"] : [...path, kind, at];
      if (size === undefined) warn(source, place, loneAddressDoubt(resource));
      else if (resource.start + size > 0x1_0000)
        refuse(source, place, "the chip's ports go past 0xffff");
      return { kind, start: resource.start, size: size ?? 1 };
    }),
  );
}

/** A jumpered card that has no model: the description gives its resources and its settings. */
export function customCard(
  card: WrittenJumperedCard,
  label: string,
  path: KeyPath,
  machine: Fitting,
): JumperedCardEntry {
  const { source } = machine;
  const resources = resourcesOf(card, path, machine);
  const decode = card.decode ?? 10;
  const offered = jumperSettings(card.settings ?? [], resources, decode);
  if ("problem" in offered) refuse(source, path, offered.problem);
  const pin = (): Pin | undefined => {
    if (card.pin === true) return pinOf(resources);
    if (!card.pin) return undefined;
    if (!("blaster" in card.pin)) return card.pin;
    return blasterPin(card.pin, blasterLayout(resources), [...path, "pin"], source);
  };
  return {
    label,
    plugged: card.plugged ?? true,
    shareIrq: card.shareIrq ?? false,
    resources,
    decode,
    ...deviceSettings({ ...card, pin: pin() }),
    ...offered.value,
    ...(slotWidth(card.slot, path, machine) === 8 && { slot: 8 }),
  };
}
