import {
  hex,
  type Descriptor,
  type DeviceOptions,
  type DmaDescriptor,
  type IoDescriptor,
  type IrqDescriptor,
  type MemoryDescriptor,
} from "@plugbus/pnp-format";

const PRIORITIES = ["preferred", "acceptable", "functional"];
const TRIGGERS = ["High-Edge", "Low-Edge", "High-Level", "Low-Level"];
const DMA_WIDTHS = ["8-bit", "8-bit&16-bit", "16-bit", "16-bit"];
const DMA_MODES = ["master", "byte-count", "word-count"];
// Linux shows type A as "compatible", and the file matches Linux's on the cards that have it.
const DMA_SPEEDS = ["compatible", "compatible", "type-B", "type-F"];
const MEMORY_WIDTHS = ["8-bit", "16-bit", "8-bit&16-bit", "32-bit"];
const MEMORY_ACCESS = ["writeable", "cacheable", "range-length"];
const MEMORY_ROM = ["shadowable", "expansion ROM"];

/** The text of a device's `options` file. */
export function formatOptions({ entries, priorities }: DeviceOptions): string {
  let text = "";
  let openSet: number | null = null;
  for (const { descriptor, set } of entries) {
    if (set !== null && set !== openSet) {
      const priority = PRIORITIES[priorities[set] ?? -1] ?? "invalid";
      text += `Dependent: ${String(set).padStart(2, "0")} - Priority ${priority}\n`;
    }
    openSet = set;
    text += `${set === null ? "" : "  "}${formatDescriptor(descriptor)}\n`;
  }
  return text;
}

function formatDescriptor(descriptor: Descriptor): string {
  switch (descriptor.kind) {
    case "io":
      return formatPort(descriptor);
    case "irq":
      return formatIrq(descriptor);
    case "dma":
      return formatDma(descriptor);
    case "mem":
      return formatMemory(descriptor);
  }
}

/** The names of the bits that are set, from bit 0 up. */
function flagNames(flags: number, names: readonly string[]): string[] {
  return names.filter((_, bit) => flags & (1 << bit));
}

function formatPort({ min, max, align, size, decode }: IoDescriptor): string {
  // Linux prints a port's alignment as a mask, and a memory range's as it is.
  const mask = hex(Math.max(align - 1, 0));
  return `port ${hex(min)}-${hex(max)}, align ${mask}, size ${hex(size)}, ${decode}-bit address decoding`;
}

function formatIrq({ lines, flags, optional }: IrqDescriptor): string {
  const list = lines.map((line) => (line === 2 || line === 9 ? "2/9" : line)).join(",");
  const words = [...flagNames(flags, TRIGGERS), ...(optional ? ["(optional)"] : [])];
  return ["irq", list || "<none>", ...words].join(" ");
}

function formatDma({ channels, flags }: DmaDescriptor): string {
  return [
    "dma",
    channels.join(",") || "<none>",
    DMA_WIDTHS[flags & 3],
    ...flagNames(flags >> 2, DMA_MODES),
    DMA_SPEEDS[(flags >> 5) & 3],
  ].join(" ");
}

function formatMemory({ min, max, align, size, flags }: MemoryDescriptor): string {
  return [
    `Memory ${hex(min)}-${hex(max)}`,
    `align ${hex(align)}`,
    `size ${hex(size)}`,
    ...flagNames(flags, MEMORY_ACCESS),
    ...flagNames(flags >> 5, MEMORY_ROM),
    MEMORY_WIDTHS[(flags >> 3) & 3],
  ].join(", ");
}
