import {
  descriptorsOfSet,
  type Descriptor,
  type DeviceOptions,
  type IoDescriptor,
  type MemoryDescriptor,
  type Resource,
} from "@plugbus/pnp-format";
import { needsNothing, setsOf } from "../settings/match.js";
import { overlaps, settingAt, switchedOff, type Setting } from "../settings/setting.js";

const IRQ_ORDER = [5, 10, 11, 12, 9, 14, 15, 7, 3, 4, 13, 0, 1, 6, 8, 2];
const DMA_ORDER = [1, 3, 5, 6, 7, 0, 2];
const ADDRESS_SPACE = { io: 0x1_0000, mem: 0x1_0000_0000 };

/** A dependent set, and one setting for each of its descriptors, in their order. */
export interface Assignment {
  readonly set: number | null;
  readonly settings: readonly Setting[];
}

/**
 * Linux's way to choose: the first set, and in it the first value for each descriptor, that is not
 * `taken`. It never goes back on a choice, and knows nothing of priorities, aliases or IRQ 2/9.
 */
export function firstFit(
  options: DeviceOptions,
  taken: readonly Resource[],
): Assignment | undefined {
  for (const set of setsOf(options)) {
    const settings = fitAll(descriptorsOfSet(options, set), taken);
    if (settings) return { set, settings };
  }
  return undefined;
}

function fitAll(descriptors: Descriptor[], taken: readonly Resource[]): Setting[] | undefined {
  const settings: Setting[] = [];
  for (const descriptor of descriptors) {
    const setting = fit(descriptor, [...taken, ...settings.filter(({ size }) => size > 0)]);
    if (!setting) return undefined;
    settings.push(setting);
  }
  return settings;
}

function fit(descriptor: Descriptor, taken: readonly Setting[]): Setting | undefined {
  if (needsNothing(descriptor)) return switchedOff(descriptor.kind);
  if (descriptor.kind === "io" || descriptor.kind === "mem") return fitRange(descriptor, taken);

  const firstFree = (order: number[], offered: readonly number[]): Setting | undefined =>
    order
      .filter((value) => offered.includes(value))
      .map((value) => settingAt(descriptor, value))
      .find((setting) => !taken.some((other) => overlaps(setting, other)));
  if (descriptor.kind === "dma") return firstFree(DMA_ORDER, descriptor.channels);

  const beyondIsa = descriptor.lines.find((line) => line >= IRQ_ORDER.length);
  if (beyondIsa !== undefined) return settingAt(descriptor, beyondIsa);
  const line = firstFree(IRQ_ORDER, descriptor.lines);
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
