import { numberBytes, readNumber } from "../bytes.js";
import type { IoDescriptor, MemoryDescriptor } from "../resources.js";

/** A Word, DWord, QWord or Extended address space descriptor. */
export interface AddressSpace {
  /** Undefined for a space that its vendor defines. */
  readonly kind: "mem" | "io" | "bus" | undefined;
  /** A bridge passes the range on to the devices behind it. */
  readonly window: boolean;
  readonly writeable: boolean;
  readonly granularity: number;
  /** The lowest first address and the highest last one. */
  readonly min: number;
  readonly max: number;
  readonly size: number;
}

/** Five numbers of one width follow each other from `offset`. */
export interface AddressLayout {
  readonly offset: number;
  readonly width: number;
}

const FIELDS = ["granularity", "min", "max", "translation", "size"] as const;
type Field = (typeof FIELDS)[number];

const KIND_OFFSET = 3;
const GENERAL_FLAGS_OFFSET = 4;
const KIND_FLAGS_OFFSET = 5;
const KINDS = ["mem", "io", "bus"] as const;

/** By the first byte of the descriptor. */
export const ADDRESS_LAYOUTS: Readonly<Record<number, AddressLayout>> = {
  0x88: { offset: 6, width: 2 },
  0x87: { offset: 6, width: 4 },
  0x8a: { offset: 6, width: 8 },
  0x8b: { offset: 8, width: 8 },
};

function placeOf(field: Field, { offset, width }: AddressLayout): number {
  return offset + FIELDS.indexOf(field) * width;
}

/** Undefined if the descriptor is too short. Numbers past 2^53 are rounded. */
export function readAddressSpace(
  bytes: Uint8Array,
  layout: AddressLayout,
): AddressSpace | undefined {
  if (bytes.length < layout.offset + FIELDS.length * layout.width) return undefined;
  const field = (name: Field): number => readNumber(bytes, placeOf(name, layout), layout.width);
  return {
    kind: KINDS[readNumber(bytes, KIND_OFFSET, 1)],
    window: (readNumber(bytes, GENERAL_FLAGS_OFFSET, 1) & 1) === 0,
    writeable: (readNumber(bytes, KIND_FLAGS_OFFSET, 1) & 1) === 1,
    granularity: field("granularity"),
    min: field("min"),
    max: field("max"),
    size: field("size"),
  };
}

/** The space as a choice. Bus numbers and vendors' spaces are not ours to hand out. */
export function descriptorOfSpace(
  space: AddressSpace,
): IoDescriptor | MemoryDescriptor | undefined {
  const { kind, min, size } = space;
  const max = size === 0 ? min : Math.max(min, space.max - size + 1);
  const range = { min, max, align: max > min ? space.granularity + 1 : 0, size };
  if (kind === "io") return { kind, ...range, decode: 16 };
  if (kind === "mem") return { kind, ...range, flags: space.writeable ? 1 : 0, addressBits: 32 };
  return undefined;
}

function wideBytes(value: number, width: number): number[] {
  if (width <= 4) return numberBytes(value, width);
  return [...numberBytes(value % 2 ** 32, 4), ...numberBytes(Math.floor(value / 2 ** 32), 4)];
}

/** A copy of the descriptor that states one range. */
export function withRange(
  bytes: Uint8Array,
  layout: AddressLayout,
  start: number,
  size: number,
): Uint8Array {
  const copy = Uint8Array.from(bytes);
  copy.set(wideBytes(start, layout.width), placeOf("min", layout));
  copy.set(wideBytes(start + Math.max(size - 1, 0), layout.width), placeOf("max", layout));
  copy.set(wideBytes(size, layout.width), placeOf("size", layout));
  return copy;
}
