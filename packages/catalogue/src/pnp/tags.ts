import type { Tag } from "@plugbus/pnp-format";

/** A port range of a device that decodes all 16 address lines. */
export function io(min: number, max: number, align: number, size: number): Tag {
  return { type: "io", flags: 1, min, max, align, size };
}

/** A port range of a device that decodes 10 address lines. */
export function io10(min: number, max: number, align: number, size: number): Tag {
  return { type: "io", flags: 0, min, max, align, size };
}

export function irq(lines: readonly number[]): Tag {
  return { type: "irq", lines };
}

/** `flags` is the tag's information byte, which gives the width and speed of transfers. */
export function dma(channels: readonly number[], flags: number): Tag {
  return { type: "dma", channels, flags };
}

function dependentSet(priority: number, tags: readonly Tag[]): Tag[] {
  return [{ type: "start-dependent", priority }, ...tags];
}

export const preferred = (...tags: Tag[]): Tag[] => dependentSet(0, tags);
export const acceptable = (...tags: Tag[]): Tag[] => dependentSet(1, tags);
export const functional = (...tags: Tag[]): Tag[] => dependentSet(2, tags);

export function sets(...dependentSets: Tag[][]): Tag[] {
  return [...dependentSets.flat(), { type: "end-dependent" }];
}
