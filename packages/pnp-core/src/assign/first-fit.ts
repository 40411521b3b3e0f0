import {
  descriptorsOfSet,
  IsaPnpValue,
  overlaps,
  xtIrqLine,
  type Descriptor,
  type DeviceOptions,
  type IoDescriptor,
  type MemoryDescriptor,
  type Resource,
} from "@plugbus/pnp-format";
import {
  DMA_PREFERENCE,
  fitToSlot,
  IRQ_PREFERENCE,
  irqLine,
  needsNothing,
  offers,
  type DeviceRequest,
  type Pin,
  type Problem,
  type ShortSlot,
  type Solution,
} from "@plugbus/resource-solver";
import { setsOf } from "../settings/match.js";
import { settingAt, switchedOff, type Setting } from "../settings/setting.js";
import type { Assignment } from "./assigner.js";

const ADDRESS_SPACE = { io: 0x1_0000, mem: 0x1_0000_0000 };

/**
 * Linux's way to choose: the first set, and in it the first value for each descriptor, that is not
 * `taken`. It never goes back on a choice, and knows nothing of priorities, aliases or IRQ 2/9.
 * The result has one setting for each descriptor of the set, in their order.
 */
export function firstFit(
  options: DeviceOptions,
  taken: readonly Resource[],
  pin: Pin = {},
  slot?: ShortSlot,
): Assignment | undefined {
  for (const set of setsOf(options)) {
    if (pin.set !== undefined && pin.set !== (set ?? 0)) continue;
    const offered = descriptorsOfSet(options, set);
    const descriptors = slot ? fitToSlot(slot, offered) : offered;
    const settings = descriptors && fitAll(descriptors, taken, pin);
    if (settings) return { set, settings };
  }
  return undefined;
}

/** First fit for each device of a problem in turn, in the form that `solve` gives its answer. */
export function firstFitAll({ devices, reservations }: Problem): Solution {
  const taken: Resource[] = [...reservations];
  const assign = ({ options, pin, slot }: DeviceRequest): Solution["assignments"][number] => {
    const found = firstFit(options, taken, pin, slot);
    if (!found) return null;
    const values = found.settings.map(({ kind, start, size }) =>
      kind === "bus" || size === 0 ? null : { kind, start, size },
    );
    const resources = values.filter((value) => value !== null);
    taken.push(...resources);
    return { set: found.set, descriptors: descriptorsOfSet(options, found.set), values, resources };
  };
  // A boot switches on pinned and required devices by itself, and so before any other.
  const isWished = ({ pin, required }: DeviceRequest): boolean => Boolean(pin ?? required);
  const early = devices.map((device) => (isWished(device) ? assign(device) : null));
  const assignments = devices.map((device, at) =>
    isWished(device) ? (early[at] ?? null) : assign(device),
  );
  return { assignments, optimal: false, work: 0 };
}

function fitAll(
  descriptors: Descriptor[],
  taken: readonly Resource[],
  pin: Pin,
): Setting[] | undefined {
  const pinned = {
    io: [...(pin.io ?? [])],
    mem: [...(pin.mem ?? [])],
    irq: [...(pin.irq ?? [])],
    dma: [...(pin.dma ?? [])],
  };
  const settings: Setting[] = [];
  for (const descriptor of descriptors) {
    const obstacles = [...taken, ...settings.filter(({ size }) => size > 0)];
    const start = pinned[descriptor.kind].shift() ?? null;
    const setting =
      start === null ? fit(descriptor, obstacles) : fitAt(descriptor, start, obstacles);
    if (!setting) return undefined;
    settings.push(setting);
  }
  const isPinUnmet = Object.values(pinned).some((left) => left.some((start) => start !== null));
  return isPinUnmet ? undefined : settings;
}

function fitAt(
  descriptor: Descriptor,
  start: number,
  taken: readonly Setting[],
): Setting | undefined {
  const value =
    descriptor.kind !== "irq" ? start : descriptor.uncascaded ? xtIrqLine(start) : irqLine(start);
  const setting = settingAt(descriptor, value);
  const isFree = !taken.some((other) => overlaps(setting, other));
  return isFree && offers(descriptor, start) ? setting : undefined;
}

function fit(descriptor: Descriptor, taken: readonly Setting[]): Setting | undefined {
  if (needsNothing(descriptor)) return switchedOff(descriptor.kind);
  if (descriptor.kind === "io" || descriptor.kind === "mem") return fitRange(descriptor, taken);

  const firstFree = (order: readonly number[], offered: readonly number[]): Setting | undefined =>
    order
      .filter((value) => offered.includes(value))
      .map((value) => settingAt(descriptor, value))
      .find((setting) => !taken.some((other) => overlaps(setting, other)));
  if (descriptor.kind === "dma") {
    const usable = descriptor.channels.filter((channel) => channel !== IsaPnpValue.noDma);
    return firstFree(DMA_PREFERENCE, usable);
  }

  const beyondIsa = descriptor.lines.find((line) => line >= IRQ_PREFERENCE.length);
  if (beyondIsa !== undefined) return settingAt(descriptor, beyondIsa);
  const line = firstFree(
    IRQ_PREFERENCE,
    descriptor.uncascaded ? descriptor.lines.map(xtIrqLine) : descriptor.lines,
  );
  return line ?? (descriptor.optional ? switchedOff("irq") : undefined);
}

function fitRange(
  descriptor: IoDescriptor | MemoryDescriptor,
  taken: readonly Setting[],
): Setting | undefined {
  const { kind, min, max, align, size } = descriptor;
  let start = min;
  while (start + size <= ADDRESS_SPACE[kind]) {
    const setting = settingAt(descriptor, start);
    const obstacle = taken.find((other) => overlaps(setting, other));
    if (!obstacle) return setting;
    if (align === 0) return undefined;
    // One jump past the obstacle: a 32-bit range may have billions of bases inside it.
    start = min + Math.ceil((obstacle.start + obstacle.size - min) / align) * align;
    if (start > max) return undefined;
  }
  return undefined;
}
