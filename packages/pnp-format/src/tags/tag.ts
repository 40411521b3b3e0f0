interface RangeFields {
  /** The information byte. */
  readonly flags: number;
  readonly min: number;
  readonly max: number;
  readonly align: number;
  readonly size: number;
}

/**
 * One resource tag. It keeps everything that its bytes say, so encoding gives the same bytes back:
 * an optional field is absent exactly when the tag has its short form. Memory is in bytes.
 */
export type Tag =
  | { readonly type: "version"; readonly pnp: number; readonly vendor: number }
  | {
      readonly type: "logical-device";
      readonly id: string;
      /** Bit 0: boot device. Bits 1-7: it has registers 0x31-0x37. */
      readonly flags: number;
      /** It has registers 0x38-0x3f. */
      readonly vendorFlags?: number;
    }
  | { readonly type: "compatible-id"; readonly id: string }
  | { readonly type: "irq"; readonly lines: readonly number[]; readonly flags?: number }
  | { readonly type: "dma"; readonly channels: readonly number[]; readonly flags: number }
  | { readonly type: "start-dependent"; readonly priority?: number }
  | { readonly type: "end-dependent" }
  | ({ readonly type: "io" | "memory24" | "memory32" } & RangeFields)
  | { readonly type: "fixed-io"; readonly start: number; readonly size: number }
  | {
      readonly type: "fixed-memory32";
      readonly flags: number;
      readonly start: number;
      readonly size: number;
    }
  /** One character a byte, in Windows-1252, with any NULs and trailing blanks. */
  | { readonly type: "name"; readonly text: string }
  | { readonly type: "small-vendor" | "large-vendor" | "unicode-name"; readonly data: Uint8Array }
  | { readonly type: "end"; readonly checksum: number }
  /** An unknown type, or a known one of the wrong length. `bytes` includes the header. */
  | { readonly type: "unknown"; readonly bytes: Uint8Array };

/** A tag with its place: it fills the bytes from `offset` up to, not including, `end`. */
export interface LocatedTag {
  readonly tag: Tag;
  readonly offset: number;
  readonly end: number;
}

export type KnownTagType = Exclude<Tag["type"], "unknown">;

export const LARGE_TAG = 0x80;
export const SMALL_LENGTH_MASK = 0x07;

interface Layout {
  /** The first byte, without a small tag's length bits. */
  readonly code: number;
  /** The body lengths that it may have; any, if absent. */
  readonly lengths?: readonly number[];
}

export const LAYOUTS: Readonly<Record<KnownTagType, Layout>> = {
  version: { code: 0x08, lengths: [2] },
  "logical-device": { code: 0x10, lengths: [5, 6] },
  "compatible-id": { code: 0x18, lengths: [4] },
  irq: { code: 0x20, lengths: [2, 3] },
  dma: { code: 0x28, lengths: [2] },
  "start-dependent": { code: 0x30, lengths: [0, 1] },
  "end-dependent": { code: 0x38, lengths: [0] },
  io: { code: 0x40, lengths: [7] },
  "fixed-io": { code: 0x48, lengths: [3] },
  "small-vendor": { code: 0x70 },
  end: { code: 0x78, lengths: [1] },
  memory24: { code: 0x81, lengths: [9] },
  name: { code: 0x82 },
  "unicode-name": { code: 0x83 },
  "large-vendor": { code: 0x84 },
  memory32: { code: 0x85, lengths: [17] },
  "fixed-memory32": { code: 0x86, lengths: [9] },
};

const TYPES_BY_CODE = new Map(
  Object.entries(LAYOUTS).map(([type, { code }]) => [code, type as KnownTagType]),
);

/** The type that a tag's first byte names, whatever length it gives. */
export function typeOfFirstByte(first: number): KnownTagType | undefined {
  const code = first & LARGE_TAG ? first : first & ~SMALL_LENGTH_MASK;
  return TYPES_BY_CODE.get(code);
}

export function headerLength(first: number): number {
  return first & LARGE_TAG ? 3 : 1;
}

/** 24-bit memory tags count addresses and lengths in these. */
export const MEMORY24_UNIT = 256;
