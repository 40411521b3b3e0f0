import type { CardImage } from "./image.js";

/** The byte at `offset` is the XOR of the image's bytes in these inclusive ranges. */
interface XorChecksum {
  readonly offset: number;
  readonly ranges: readonly (readonly [first: number, last: number])[];
}

/** Bytes that a chip reads for itself, ahead of the identifier. */
export interface VendorHeader {
  readonly name: string;
  readonly length: number;
  /** The ways in which it may start. */
  readonly signatures: readonly (readonly number[])[];
  /** Bytes 2 and 3 count the bytes that follow them: header, identifier, tags and firmware. */
  readonly counted?: boolean;
  /** Where the signature lies, if not at the start. */
  readonly signatureAt?: number;
  readonly checksums?: readonly XorChecksum[];
}

/** Where a Crystal header's big-endian count lies, and where the counted bytes start. */
export const COUNT_AT = 2;
export const COUNTED_FROM = 4;

const CRYSTAL_SIGNATURES = [
  [0x55, 0xbb],
  [0x55, 0xaa],
];

// Words 0x0f and 0x17 each hold two checksums: of the settings that the set-up program changes,
// and of the rest. The last covers the Plug and Play data too.
const ETHERLINK_CHECKSUMS: readonly XorChecksum[] = [
  {
    offset: 0x1e,
    ranges: [
      [0x10, 0x13],
      [0x1a, 0x1b],
    ],
  },
  {
    offset: 0x1f,
    ranges: [
      [0x00, 0x0f],
      [0x14, 0x19],
      [0x1c, 0x1d],
    ],
  },
  { offset: 0x2e, ranges: [[0x26, 0x2d]] },
  {
    offset: 0x2f,
    ranges: [
      [0x20, 0x25],
      [0x30, 0x7f],
    ],
  },
];

const VENDOR_HEADERS: readonly VendorHeader[] = [
  { name: "ESS ES1868", length: 8, signatures: [[0xa5]] },
  { name: "Crystal CS4232", length: 11, signatures: CRYSTAL_SIGNATURES, counted: true },
  { name: "Realtek RTL8019AS", length: 18, signatures: [[]] },
  { name: "Crystal CS4236/CS4237B", length: 23, signatures: CRYSTAL_SIGNATURES, counted: true },
  {
    name: "3Com 3C509B",
    length: 48,
    signatures: [[0x50, 0x6d]],
    signatureAt: 14,
    checksums: ETHERLINK_CHECKSUMS,
  },
];

/** The known header that has exactly this length and starts this way. */
export function knownHeader(header: Uint8Array): VendorHeader | undefined {
  return VENDOR_HEADERS.find(
    ({ length, signatures, signatureAt = 0 }) =>
      length === header.length &&
      signatures.some((signature) =>
        signature.every((byte, at) => header[signatureAt + at] === byte),
      ),
  );
}

export function headerOf({ bytes, headerLength }: CardImage): Uint8Array {
  return bytes.subarray(0, headerLength);
}

/** Such as "ESS ES1868 header"; undefined for an image without one. */
export function headerName(image: CardImage): string | undefined {
  if (image.headerLength === 0) return undefined;
  return `${knownHeader(headerOf(image))?.name ?? "unknown vendor"} header`;
}

/** The offset at which a Crystal header says that its data ends. */
export function countedEnd(image: CardImage): number | undefined {
  const header = headerOf(image);
  if (!knownHeader(header)?.counted) return undefined;
  return COUNTED_FROM + (((header[COUNT_AT] ?? 0) << 8) | (header[COUNT_AT + 1] ?? 0));
}

export function writeCount(bytes: Uint8Array, count: number): void {
  bytes.set([count >> 8, count], COUNT_AT);
}

/** The checksums of a known header that do not fit the image, each with its right value. */
export function wrongHeaderChecksums(image: CardImage): { offset: number; right: number }[] {
  return (knownHeader(headerOf(image))?.checksums ?? []).flatMap(({ offset, ranges }) => {
    const covered = ranges.flatMap(([first, last]) => [...image.bytes.subarray(first, last + 1)]);
    const right = covered.reduce((sum, byte) => sum ^ byte, 0);
    return image.bytes[offset] === right ? [] : { offset, right };
  });
}

export function writeHeaderChecksums(image: CardImage): void {
  for (const { offset, right } of wrongHeaderChecksums(image)) image.bytes[offset] = right;
}

/** The caution that goes with an image that may have been edited. */
export function headerNotes(image: CardImage): { notes?: string[] } {
  if (image.headerLength === 0 || knownHeader(headerOf(image))) return {};
  return {
    notes: [
      "the vendor header is of an unknown make, and may hold a checksum of its own that an edit makes wrong",
    ],
  };
}
