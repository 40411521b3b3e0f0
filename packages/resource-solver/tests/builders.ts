export const io = (min, size, { max = min, align = 1, decode = 16 } = {}) => ({
  kind: "io",
  min,
  max,
  align,
  size,
  decode,
});
export const mem = (min, size, { max = min, align = 1, addressBits = 32 } = {}) => ({
  kind: "mem",
  min,
  max,
  align,
  size,
  flags: 0,
  addressBits,
});
export const irq = (lines, more = {}) => ({ kind: "irq", lines, flags: 1, ...more });
export const dma = (channels) => ({ kind: "dma", channels, flags: 0 });

/** `sets` are `[priority, ...descriptors]`. */
export function device(name, common, { sets = [], ...wishes } = {}) {
  const entries = [
    ...common.map((descriptor) => ({ descriptor, set: null })),
    ...sets.flatMap(([, ...descriptors], set) =>
      descriptors.map((descriptor) => ({ descriptor, set })),
    ),
  ];
  return { name, options: { entries, priorities: sets.map(([priority]) => priority) }, ...wishes };
}

export const held = (holder, kind, start, size = 1, more = {}) => ({
  holder,
  kind,
  start,
  size,
  ...more,
});

export const range = (count) => Array.from({ length: count }, (_, index) => index);

export const startsIn = (solution) =>
  solution.assignments.map((assignment) => assignment?.resources.map(({ start }) => start) ?? null);
