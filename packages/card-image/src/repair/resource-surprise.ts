import { maskOf } from "@plugbus/pnp-format";
import type { Tag } from "@plugbus/pnp-format";
import { usualDmaFlags } from "../flag-words.js";
import type { Habits } from "./habits.js";

// Surprise is in bits: 1 is an even chance, 10 about one in a thousand.

const AGAINST_THE_SPECIFICATION = 20;

/** Where PCs have their disks, game port, sound, MIDI, serial and parallel ports. */
const STANDARD_PORTS = [
  0x100, 0x168, 0x170, 0x1e8, 0x1f0, 0x200, 0x201, 0x220, 0x240, 0x278, 0x2e8, 0x2f8, 0x300, 0x330,
  0x36e, 0x376, 0x378, 0x388, 0x3e8, 0x3ee, 0x3f6, 0x3f8, 0x530, 0x534, 0x620,
];

/** The chance that a mask offers each line. Some belong to the board and reach no slot. */
const IRQ_CHANCES = [
  0.002, 0.002, 0.05, 0.15, 0.15, 0.5, 0.01, 0.5, 0.002, 0.5, 0.5, 0.4, 0.2, 0.002, 0.1, 0.25,
];
const DMA_CHANCES = [0.4, 0.5, 0.02, 0.4, 0.002, 0.25, 0.2, 0.2];
const DMA_SPEED_BITS = 0x60;

type TagOf<Type> = Extract<Tag, { type: Type }>;
type RangeTag = Extract<Tag, { min: number }>;

const isPowerOfTwo = (value: number): boolean => value > 0 && (value & (value - 1)) === 0;

function maskSurprise(offered: readonly number[], chances: readonly number[]): number {
  return chances.reduce(
    (sum, chance, bit) => sum - Math.log2(offered.includes(bit) ? chance : 1 - chance),
    0,
  );
}

export function irqSurprise({ lines, flags }: TagOf<"irq">, habits: Habits): number {
  const trigger = (): number => {
    if (flags === undefined || flags === 1) return 1;
    return flags > 0 && flags < 16 ? 8 : AGAINST_THE_SPECIFICATION;
  };
  return (
    habits.surprise("irq", maskOf(lines), () => maskSurprise(lines, IRQ_CHANCES)) +
    habits.surprise("trigger", flags ?? -1, trigger)
  );
}

export function dmaSurprise({ channels, flags }: TagOf<"dma">, habits: Habits): number {
  const unusual = (flags & ~DMA_SPEED_BITS) ^ usualDmaFlags(channels);
  const width = (): number => {
    if (flags & 0x80 || (flags & 0x03) === 0x03) return AGAINST_THE_SPECIFICATION;
    return unusual ? 8 : 0;
  };
  return (
    habits.surprise("dma", maskOf(channels), () => maskSurprise(channels, DMA_CHANCES)) +
    habits.surprise("dma width", unusual, width) +
    habits.surprise("dma speed", flags & DMA_SPEED_BITS, () => (flags & DMA_SPEED_BITS ? 3 : 0.5))
  );
}

function portSurprise(port: number): number {
  if (STANDARD_PORTS.includes(port)) return 5;
  const roundness = port % 16 === 0 ? 0 : port % 8 === 0 ? 1.5 : port % 2 === 0 ? 5 : 7;
  const area = port >= 0x100 && port < 0x400 ? 0 : port < 0x1000 ? 5 : 11;
  return 8 + roundness + area;
}

function blockSurprise(start: number, size: number, habits: Habits): number {
  const sizeBits = (): number =>
    (isPowerOfTwo(size) && size <= 32 ? 2.5 : 9) + (size > 0 && start % size ? 3 : 0);
  return (
    habits.surprise("port", start, () => portSurprise(start)) +
    habits.surprise(`size at ${start}`, size, sizeBits)
  );
}

/** Of the maximum and alignment, given the minimum and size. */
function freedomSurprise({ min, max, align, size }: RangeTag, habits: Habits): number {
  if (max === min) {
    const style = align === size && align > 1 ? "size" : align;
    const bits = align <= 1 || align === size ? 2 : isPowerOfTwo(align) ? 6 : 13;
    return 1 + habits.surprise("idle alignment", style, () => bits);
  }
  if (max < min) return 10 + AGAINST_THE_SPECIFICATION;
  const steps = (max - min) / align;
  // A range that may lie anywhere stops at the end of the 10-bit or 12-bit port space.
  const goesAnywhere = max + align === 0x400 || max + align === 0x1000;
  const alignBits = habits.surprise(`alignment at ${min}`, align, () =>
    (isPowerOfTwo(align) || steps === 1) && align >= size ? 2.5 : 9,
  );
  const maxBits = habits.surprise(`maximum from ${min} by ${align}`, max, () =>
    Number.isInteger(steps) ? 2 + (goesAnywhere ? 2 : 1.5 * Math.log2(steps)) : 18,
  );
  return 1 + alignBits + maxBits;
}

export function ioSurprise(tag: RangeTag, habits: Habits): number {
  const { flags, min, max, size } = tag;
  const leavesTheIsaPorts = min < 0x400 && max >= 0x400;
  return (
    habits.surprise("decode", flags, () => [3, 0.2][flags] ?? AGAINST_THE_SPECIFICATION) +
    blockSurprise(min, size, habits) +
    freedomSurprise(tag, habits) +
    (leavesTheIsaPorts ? 4 : 0)
  );
}

export function fixedIoSurprise({ start, size }: TagOf<"fixed-io">, habits: Habits): number {
  return blockSurprise(start, size, habits) + (start > 0x3ff ? 8 : 0);
}

export function memorySurprise(tag: RangeTag, habits: Habits): number {
  const { flags, min, size } = tag;
  const inAdapterArea = min >= 0xa0000 && min < 0x100000;
  return (
    (flags & 0x80 ? AGAINST_THE_SPECIFICATION : 7) +
    (inAdapterArea ? 4 : 12) +
    (min % 0x800 ? 10 : 0) +
    (isPowerOfTwo(size) ? 3 : 14) +
    freedomSurprise(tag, habits)
  );
}
