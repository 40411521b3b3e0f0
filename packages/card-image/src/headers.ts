import type { CardImage } from "./image.js";

/** Bytes that a chip reads for itself, ahead of the identifier. */
export interface VendorHeader {
  readonly name: string;
  readonly length: number;
  /** The ways in which it may start. */
  readonly signatures: readonly (readonly number[])[];
  /** Bytes 2 and 3 count the bytes that follow them: header, identifier, tags and firmware. */
  readonly counted?: boolean;
}

/** Where a Crystal header's big-endian count lies, and where the counted bytes start. */
export const COUNT_AT = 2;
export const COUNTED_FROM = 4;

const CRYSTAL_SIGNATURES = [
  [0x55, 0xbb],
  [0x55, 0xaa],
];

const VENDOR_HEADERS: readonly VendorHeader[] = [
  { name: "ESS ES1868", length: 8, signatures: [[0xa5]] },
  { name: "Crystal CS4232", length: 11, signatures: CRYSTAL_SIGNATURES, counted: true },
  { name: "Realtek RTL8019AS", length: 18, signatures: [[]] },
  { name: "Crystal CS4236/CS4237B", length: 23, signatures: CRYSTAL_SIGNATURES, counted: true },
];

/** The known header that has exactly this length and starts this way. */
export function knownHeader(header: Uint8Array): VendorHeader | undefined {
  return VENDOR_HEADERS.find(
    ({ length, signatures }) =>
      length === header.length &&
      signatures.some((signature) => signature.every((byte, at) => header[at] === byte)),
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
