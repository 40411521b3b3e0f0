import { hex } from "@plugbus/pnp-format";

/** Words for the fields of an information byte: each is the `value` of the bits in `mask`. */
export type FlagWords = readonly (readonly [word: string, value: number, mask?: number])[];

export const DEVICE_WORDS: FlagWords = [
  ["boot", 0x01],
  ["range-check", 0x02],
];

export const TRIGGER_WORDS: FlagWords = [
  ["high-edge", 0x01],
  ["low-edge", 0x02],
  ["high-level", 0x04],
  ["low-level", 0x08],
];

export const DMA_WORDS: FlagWords = [
  ["8-bit", 0x00, 0x03],
  ["8-and-16-bit", 0x01, 0x03],
  ["16-bit", 0x02, 0x03],
  ["bus-master", 0x04],
  ["byte-count", 0x08],
  ["word-count", 0x10],
  ["type-a", 0x20, 0x60],
  ["type-b", 0x40, 0x60],
  ["type-f", 0x60, 0x60],
];

export const MEMORY_WORDS: FlagWords = [
  ["writable", 0x01],
  ["cacheable", 0x02],
  ["high-address", 0x04],
  ["8-bit", 0x00, 0x18],
  ["16-bit", 0x08, 0x18],
  ["8-and-16-bit", 0x10, 0x18],
  ["32-bit", 0x18, 0x18],
  ["shadowable", 0x20],
  ["rom", 0x40],
];

/** In the order of their numbers. */
export const PRIORITY_WORDS: readonly string[] = ["preferred", "acceptable", "functional"];

/** The words that apply, then any bits that have no word as a number. */
export function wordsOfFlags(flags: number, words: FlagWords): string[] {
  const present = words.filter(([, value, mask = value]) => (flags & mask) === value);
  const unnamed = present.reduce((rest, [, value]) => rest & ~value, flags);
  return [...present.map(([word]) => word), ...(unnamed ? [hex(unnamed, 2)] : [])];
}

/** The flags that cards nearly always give with these DMA channels. */
export function usualDmaFlags(channels: readonly number[]): number {
  const [eightBit, sixteenBit, both] = [0x08, 0x12, 0x19];
  if (channels.every((channel) => channel < 4)) return eightBit;
  return channels.every((channel) => channel >= 4) ? sixteenBit : both;
}
