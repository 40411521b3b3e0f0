import { readOptions } from "@plugbus/pnp-format";

export const io = (min, size, { max = min, align = size, decode = 16 } = {}) => ({
  kind: "io",
  min,
  max,
  align,
  size,
  decode,
});
export const irq = (...lines) => ({ kind: "irq", lines, flags: 1 });
export const dma = (...channels) => ({ kind: "dma", channels, flags: 0 });
export const set = (priority = 1) => ({ type: "start-dependent", priority });
export const endSets = { type: "end-dependent" };
export const options = (...items) => readOptions(items);

export const held = (kind, start, size = 1) => ({ kind, start, size });
