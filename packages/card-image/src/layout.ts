import { byteSum, IDENTIFIER_LENGTH, identifierChecksum, readTags } from "@plugbus/pnp-format";
import { knownHeader } from "./headers.js";
import { swapPairs } from "./image.js";
import type { CardImage } from "./image.js";

const LONGEST_HEADER = 64;
const LONGEST_LOOK = 4096;

// Evidence is counted in bits: roughly, how unlikely each sign is in bytes that are not a card's.
const ONE_BYTE_MATCH = 8;
const BITS_PER_TAG = 4;
const TAGS_COUNTED = 6;
const CONVINCING = 24;
const NEARLY_PERFECT = 5 * ONE_BYTE_MATCH + 3 * BITS_PER_TAG;
const PLAIN_BONUS = 14;
const KNOWN_HEADER_BONUS = 10;
const SWAP_COST = 2;

function evidenceAt(bytes: Uint8Array, start: number): number {
  const rom = bytes.subarray(start, start + LONGEST_LOOK);
  if (rom.length < IDENTIFIER_LENGTH) return 0;
  const { tags, end, closed } = readTags(rom, IDENTIFIER_LENGTH);
  const types = tags.slice(0, TAGS_COUNTED).map(({ tag }) => tag.type);
  const soundTags = types.includes("unknown") ? types.indexOf("unknown") : types.length;
  const signs = [
    identifierChecksum(rom) === rom[IDENTIFIER_LENGTH - 1],
    types[0] === "version",
    // The version's value still shows where the tags start when its first byte is damaged.
    rom[IDENTIFIER_LENGTH + 1] === 0x10,
    types.includes("logical-device"),
    closed && byteSum(rom.subarray(IDENTIFIER_LENGTH, end)) === 0,
  ];
  return ONE_BYTE_MATCH * signs.filter(Boolean).length + BITS_PER_TAG * soundTags;
}

function headerBonus(bytes: Uint8Array, length: number): number {
  if (length === 0) return PLAIN_BONUS;
  const signature = knownHeader(bytes.subarray(0, length))?.signatures[0];
  return signature ? KNOWN_HEADER_BONUS + ONE_BYTE_MATCH * signature.length : 0;
}

/**
 * Finds the byte order and the start of the identifier by weighing checksums and tag structure, so
 * that it works on damaged images too. Undefined if nothing in the bytes looks like a card.
 */
export function findLayout(file: Uint8Array): CardImage | undefined {
  const plain = { bytes: file, headerLength: 0, swapped: false };
  if (evidenceAt(file, 0) >= NEARLY_PERFECT) return plain;

  let best: { image: CardImage; score: number } | undefined;
  for (const swapped of [false, true]) {
    const bytes = swapped ? swapPairs(file) : file;
    for (let headerLength = 0; headerLength <= LONGEST_HEADER; headerLength++) {
      const evidence = evidenceAt(bytes, headerLength);
      const bonus = headerBonus(bytes, headerLength);
      const score = evidence + bonus - (swapped ? SWAP_COST : 0);
      // A header of unknown make is believed only in front of a card that is nearly perfect.
      const enough = bonus > 0 ? score >= CONVINCING : evidence >= NEARLY_PERFECT;
      if (enough && score > (best?.score ?? 0)) {
        best = { image: { bytes, headerLength, swapped }, score };
      }
    }
  }
  return best?.image;
}

/** Takes raw bytes as an image, recognising a vendor header and swapped byte pairs. */
export function imageOfBytes(file: Uint8Array): CardImage {
  return findLayout(file) ?? { bytes: file, headerLength: 0, swapped: false };
}
