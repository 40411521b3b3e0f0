// Tells a damaged card from a file that never held one, or that holds only part of one.
import { IDENTIFIER_LENGTH, identifierChecksum, readCard } from "@plugbus/pnp-format";
import { romOf } from "../image.js";
import { findLayout } from "../layout.js";

type Kinds = readonly (readonly [signature: RegExp, kind: string])[];

const BINARY_KINDS: Kinds = [
  [/^MZ/, "a DOS or Windows program"],
  [/^.ELF/s, "a program"],
  [/^(?:PK[^A-Z]{2}|Rar!|7z\xbc|.\x8b|SZDD|MSCF)/s, "an archive"],
  [/^(?:.PNG|GIF8|\xff\xd8\xff)/s, "a picture"],
  [/^%PDF/, "a PDF document"],
  [/^RIFF/, "a sound or video file"],
];

const TEXT_KINDS: Kinds = [
  [/^[ \t]*(?:\[version\]|signature[ \t]*=[ \t]*"?\$)/im, "a Windows INF file"],
  [/^[ \t]*BOARD\s+ID[ \t]*=/im, "an EISA configuration file"],
];

const END_TAG = 0x79;
const SMALLEST_EEPROM = 128;

export function otherBinaryKind(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  const kind = BINARY_KINDS.find(([signature]) => signature.test(start))?.[1];
  return kind && !findLayout(bytes) ? kind : undefined;
}

export function otherTextKind(text: string): string | undefined {
  return TEXT_KINDS.find(([signature]) => signature.test(text))?.[1];
}

/** Whether the bytes show signs of a card, or are those of a blank EEPROM. */
export function mayBeCard(bytes: Uint8Array): boolean {
  const isBlank = bytes.length >= SMALLEST_EEPROM && bytes.every((byte) => byte === bytes[0]);
  return isBlank || findLayout(bytes) !== undefined;
}

export function startsWithIdentifier(bytes: Uint8Array): boolean {
  const image = findLayout(bytes);
  return !!image && identifierChecksum(romOf(image)) === romOf(image)[IDENTIFIER_LENGTH - 1];
}

/**
 * Whether a card's tags run past the last byte because bytes are missing. A flipped bit in a length
 * does that too, but then the bytes still fill an EEPROM, or finish with an end tag or padding.
 */
export function stopsEarly(bytes: Uint8Array): boolean {
  const image = findLayout(bytes);
  if (!image) return false;
  const runsOff = readCard(romOf(image)).faults.find(
    ({ code }) => code === "truncated" || code === "missing-end-tag",
  );
  if (!runsOff) return false;
  const isPadded = bytes.subarray(-8).every((byte) => byte === bytes.at(-1));
  const fillsEeprom = bytes.length >= SMALLEST_EEPROM && Number.isInteger(Math.log2(bytes.length));
  const isFarFromEnd = romOf(image).length - runsOff.offset > 64;
  return !(isPadded || image.bytes.at(-2) === END_TAG || (fillsEeprom && isFarFromEnd));
}
