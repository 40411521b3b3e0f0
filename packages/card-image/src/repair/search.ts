import { byteSum, IDENTIFIER_LENGTH, identifierChecksum, readTags } from "@plugbus/pnp-format";
import type { TagStream } from "@plugbus/pnp-format";
import { surpriseOf } from "./surprise.js";

/** One account of the damage. Bits are numbered from the low bit of the ROM's first byte. */
export interface Explanation {
  /** In rising order. */
  readonly flips: readonly number[];
  /** After those flips both checksums hold. If not, they are taken never to have been right. */
  readonly complete: boolean;
  readonly probability: number;
}

interface Reading {
  readonly flips: readonly number[];
  readonly surprise: number;
  readonly wrongChecksums: number;
  readonly dataSum: number;
  /** Changes whenever the tags are split differently. */
  readonly framing: number;
  /** The surprise of the whole account, in bits. */
  readonly cost: number;
}

/** Resource data is seldom half as long; the search takes time with the square of this. */
export const SEARCHED_BYTES = 1024;

// In bits. A flip names one of some 4000 places; a checksum that was never right names any byte.
const FLIP_COST = 13;
const CARELESS_CHECKSUMS = 8;
const ARBITRARY_CHECKSUM = 8;

const MOST_EXPANSIONS = 12;
const MOST_FULL_SCANS = 4;
const LEADS_KEPT = 24;
/** A partial account is followed up if one more good flip could put it in front. */
const WORTH_FOLLOWING = 24;

export function withFlips(rom: Uint8Array, flips: readonly number[]): Uint8Array {
  const flipped = rom.slice();
  for (const bit of flips) flipped[bit >> 3] = (flipped[bit >> 3] ?? 0) ^ (1 << (bit & 7));
  return flipped;
}

function framingOf({ tags }: TagStream): number {
  return tags.reduce((hash, { end }) => (Math.imul(hash, 31) + end) | 0, 0);
}

function read(damaged: Uint8Array, flips: readonly number[]): Reading {
  const rom = withFlips(damaged, flips);
  const stream = readTags(rom, IDENTIFIER_LENGTH);
  const dataSum = byteSum(rom.subarray(IDENTIFIER_LENGTH, stream.end));
  const wrongChecksums =
    Number(identifierChecksum(rom) !== rom[IDENTIFIER_LENGTH - 1]) +
    Number(dataSum !== 0 || !stream.closed);
  const surprise = surpriseOf(rom, stream);
  const checksumCost = wrongChecksums && CARELESS_CHECKSUMS + ARBITRARY_CHECKSUM * wrongChecksums;
  const cost = surprise + FLIP_COST * flips.length + checksumCost;
  return { flips, surprise, wrongChecksums, dataSum, framing: framingOf(stream), cost };
}

/** The bits up to where the padding starts. */
function bitsWorthTrying(rom: Uint8Array): number[] {
  let length = rom.length;
  while (length > IDENTIFIER_LENGTH + 2 && rom[length - 3] === rom[length - 5]) length--;
  return Array.from({ length: 8 * length }, (_, bit) => bit);
}

function mendsDataSum(rom: Uint8Array, { dataSum }: Reading, bit: number): boolean {
  const weight = 1 << (bit & 7);
  const change = (rom[bit >> 3] ?? 0) & weight ? -weight : weight;
  return ((dataSum + change) & 0xff) === 0;
}

/**
 * Weighs the sets of flipped bits that could have led to this ROM, likeliest first. It tries every
 * single bit, then follows up the flips that made the card more plausible or mended a checksum.
 */
export function explainDamage(damaged: Uint8Array): Explanation[] {
  const rom = damaged.subarray(0, SEARCHED_BYTES);
  const allBits = bitsWorthTrying(rom);
  const start = read(rom, []);
  const readings = new Map([["", start]]);
  const scannedFramings = new Set<number>();
  const leads = new Set(allBits.slice(0, 8 * IDENTIFIER_LENGTH));
  let open = [start];
  let leastCost = start.cost;

  for (let expansions = 0; expansions < MOST_EXPANSIONS; expansions++) {
    const parent = open.sort((a, b) => a.cost - b.cost).shift();
    if (!parent) break;
    // What a bit means depends on how the tags are split, so each new split needs a full scan.
    const scanAll = !scannedFramings.has(parent.framing) && scannedFramings.size < MOST_FULL_SCANS;
    scannedFramings.add(parent.framing);
    const children: { bit: number; reading: Reading }[] = [];
    for (const bit of allBits) {
      if (!scanAll && !leads.has(bit) && !mendsDataSum(rom, parent, bit)) continue;
      const flips = [...parent.flips, bit].sort((a, b) => a - b);
      if (parent.flips.includes(bit) || readings.has(flips.join())) continue;
      const reading = read(rom, flips);
      readings.set(flips.join(), reading);
      leastCost = Math.min(leastCost, reading.cost);
      if (reading.surprise < parent.surprise || reading.wrongChecksums < parent.wrongChecksums) {
        children.push({ bit, reading });
      }
    }
    children.sort((a, b) => a.reading.surprise - b.reading.surprise);
    for (const { bit } of children.slice(0, LEADS_KEPT)) leads.add(bit);
    open = [...open, ...children.map(({ reading }) => reading)].filter(
      (reading) =>
        reading.cost < leastCost + WORTH_FOLLOWING &&
        (reading.wrongChecksums > 0 || reading.cost === leastCost),
    );
  }

  const ranked = [...readings.values()].sort((a, b) => a.cost - b.cost);
  const weightOf = ({ cost }: Reading): number => 2 ** (leastCost - cost);
  const total = ranked.reduce((sum, reading) => sum + weightOf(reading), 0);
  return ranked.map((reading) => ({
    flips: reading.flips,
    complete: reading.wrongChecksums === 0,
    probability: weightOf(reading) / total,
  }));
}
