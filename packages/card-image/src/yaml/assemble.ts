import {
  concatBytes,
  encodeIdentifier,
  encodeTag,
  encodeTags,
  hexDigits,
  IDENTIFIER_LENGTH,
} from "@plugbus/pnp-format";
import type { Tag } from "@plugbus/pnp-format";
import type { Reading } from "@plugbus/text-input";
import { COUNTED_FROM, knownHeader, writeCount, writeHeaderChecksums } from "../headers.js";
import { IMAGE_LIMIT } from "../image.js";

/** Wrong values of a dump, which hold only for the image that has this fingerprint. */
export interface KeptFaults {
  readonly fingerprint: string;
  readonly identifierChecksum?: number | undefined;
  readonly dataChecksum?: number | undefined;
  readonly headerCount?: number | undefined;
}

/** What an image is built from, in the order of its bytes. */
export interface ImageParts {
  readonly header?: Uint8Array | undefined;
  readonly id: string;
  readonly serial: number;
  readonly tags: readonly Tag[];
  readonly endTag: boolean;
  readonly firmware?: Uint8Array | undefined;
  readonly trailer?: Uint8Array | undefined;
  readonly size?: number | undefined;
  readonly fill?: Uint8Array | undefined;
  readonly keepUntilEdited?: KeptFaults | undefined;
}

export const ERASED = 0xff;

/** 32-bit FNV-1a. Files store it, so it can never change. */
export function fingerprintOf(bytes: Uint8Array): string {
  const hash = bytes.reduce((state, byte) => Math.imul(state ^ byte, 0x01000193), 0x811c9dc5);
  return hexDigits(hash >>> 0, 8);
}

/** The bytes of an image, with right checksums unless it is an unedited dump with wrong ones. */
export function assemble(parts: ImageParts): Reading<Uint8Array> {
  const { header = new Uint8Array(), firmware = [], trailer = [], fill = [ERASED] } = parts;
  const tags = parts.endTag ? encodeTags(parts.tags) : concatBytes(parts.tags.map(encodeTag));
  const content = concatBytes([header, encodeIdentifier(parts.id, parts.serial), tags, firmware]);
  const size = parts.size ?? content.length + trailer.length;
  if (size > IMAGE_LIMIT) return { problem: `the card takes more than ${IMAGE_LIMIT} bytes` };
  if (content.length > size) {
    const problem = `the card takes ${content.length} bytes, more than its size of ${size}; shorten it, or raise size if the EEPROM has room`;
    return { problem };
  }
  if (knownHeader(header)?.counted) writeCount(content, content.length - COUNTED_FROM);

  const used = concatBytes([content, trailer]);
  const bytes = Uint8Array.from(
    { length: size },
    (_, at) => used[at] ?? fill[(at - used.length) % fill.length] ?? ERASED,
  );
  const dump = bytes.slice();
  writeHeaderChecksums({ bytes, headerLength: header.length, swapped: false });
  if (!parts.keepUntilEdited) return { value: bytes };

  const { fingerprint, identifierChecksum, dataChecksum, headerCount } = parts.keepUntilEdited;
  const tagsStart = header.length + IDENTIFIER_LENGTH;
  if (identifierChecksum !== undefined) dump[tagsStart - 1] = identifierChecksum;
  if (dataChecksum !== undefined) dump[tagsStart + tags.length - 1] = dataChecksum;
  if (headerCount !== undefined) writeCount(dump, headerCount);
  return { value: fingerprintOf(dump) === fingerprint.toLowerCase() ? dump : bytes };
}
