import { IDENTIFIER_LENGTH, identifierChecksum, readCard } from "@plugbus/pnp-format";
import { COUNTED_FROM, countedEnd, writeCount, writeHeaderChecksums } from "../headers.js";
import { romOf } from "../image.js";
import type { CardImage } from "../image.js";
import { annotateImage } from "../inspect/annotate.js";
import type { ImageRegion } from "../inspect/annotate.js";
import { checkImage, isDamaged } from "../inspect/check.js";
import { findLayout } from "../layout.js";
import { explainDamage, SEARCHED_BYTES, withFlips } from "./search.js";
import type { Explanation } from "./search.js";

export interface ByteChange {
  /** In `image.bytes`. */
  readonly offset: number;
  readonly from: number;
  readonly to: number;
  /** Bits are put back as they were, or a checksum or count is made to fit the bytes as they are. */
  readonly reason: "flipped" | "recomputed";
  /** What the byte is part of, before and after. */
  readonly before: string;
  readonly after: string;
}

export interface RepairProposal {
  readonly image: CardImage;
  readonly changes: readonly ByteChange[];
}

export interface RepairCandidate extends RepairProposal {
  /** An estimate, from 0 to 1, that these are the card's original bytes. */
  readonly probability: number;
}

/** `image` and `changes` hold only the flips that are more likely than not, then right checksums. */
export interface Repair extends RepairProposal {
  /**
   * `likely`: one set of flips explains all the damage far better than any other. Eight-bit
   * checksums can prove nothing, so there is no higher verdict. `unsure`: the result passes the
   * check but may not be the original. `failed`: damage remains.
   */
  readonly verdict: "undamaged" | "likely" | "unsure" | "failed";
  /** The best few accounts of the damage, likeliest first. */
  readonly candidates: readonly RepairCandidate[];
}

const LIKELY = 0.98;
const CANDIDATES_SHOWN = 5;
const LEAST_SHOWN = 0.005;

function withRightChecksums(image: CardImage): CardImage {
  const sealed = { ...image, bytes: image.bytes.slice() };
  const rom = romOf(sealed);
  const { tags, dataSum, end } = readCard(rom);
  rom[IDENTIFIER_LENGTH - 1] = identifierChecksum(rom);
  const last = tags.at(-1)?.tag;
  if (last?.type === "end") {
    rom[end - 1] = last.checksum - dataSum;
    const tagsEnd = image.headerLength + end;
    if ((countedEnd(image) ?? tagsEnd) < tagsEnd) writeCount(sealed.bytes, tagsEnd - COUNTED_FROM);
  }
  writeHeaderChecksums(sealed);
  return sealed;
}

function propose(damaged: CardImage, flips: readonly number[]): RepairProposal {
  const inImage = flips.map((bit) => bit + 8 * damaged.headerLength);
  const flipped = withFlips(damaged.bytes, inImage);
  const image = withRightChecksums({ ...damaged, bytes: flipped });
  const [regionsBefore, regionsAfter] = [annotateImage(damaged), annotateImage(image)];
  const changes = [...damaged.bytes.entries()].flatMap(([offset, from]): ByteChange[] => {
    const to = image.bytes[offset] ?? from;
    if (to === from) return [];
    const textIn = (regions: readonly ImageRegion[]): string =>
      regions.find(({ end }) => offset < end)?.text ?? "";
    const reason = to === flipped[offset] ? "flipped" : "recomputed";
    return [
      { offset, from, to, reason, before: textIn(regionsBefore), after: textIn(regionsAfter) },
    ];
  });
  return { image, changes };
}

/** Makes the checksums fit the bytes as they are, for an image whose content is known to be right. */
export function fixChecksums(image: CardImage): RepairProposal {
  return propose(image, []);
}

function probableFlips(explanations: readonly Explanation[]): number[] {
  const chances = new Map<number, number>();
  for (const { flips, probability } of explanations) {
    for (const bit of flips) chances.set(bit, (chances.get(bit) ?? 0) + probability);
  }
  return [...chances].filter(([, chance]) => chance > 0.5).map(([bit]) => bit);
}

/** A flip in a checksum and a recomputed checksum end in the same bytes, so they count as one. */
function bestCandidates(image: CardImage, explanations: readonly Explanation[]): RepairCandidate[] {
  const byOutcome = new Map<string, RepairCandidate>();
  for (const { flips, probability } of explanations) {
    if (probability < LEAST_SHOWN) break;
    const proposal = propose(image, flips);
    const outcome = proposal.changes.map(({ offset, to }) => `${offset}:${to}`).join();
    const known = byOutcome.get(outcome) ?? { ...proposal, probability: 0 };
    byOutcome.set(outcome, { ...known, probability: known.probability + probability });
  }
  return [...byOutcome.values()]
    .sort((a, b) => b.probability - a.probability)
    .slice(0, CANDIDATES_SHOWN);
}

/**
 * Looks for flipped bits in a damaged image, from its checksums, the structure of its tags and the
 * way in which it repeats itself. An image that passes the check is left alone.
 */
export function repairImage(image: CardImage): Repair {
  const untouched = { image, changes: [], candidates: [] };
  const findings = checkImage(image);
  if (!isDamaged(findings) && !findings.some(({ code }) => code === "data-checksum")) {
    return { verdict: "undamaged", ...untouched };
  }
  if (!findLayout(image.bytes)) return { verdict: "failed", ...untouched };

  const rom = romOf(image);
  const { end, tags } = readCard(rom);
  const tooLong = end > SEARCHED_BYTES && tags.at(-1)?.tag.type === "end";
  const explanations = tooLong ? [] : explainDamage(rom);
  const proposal = propose(image, probableFlips(explanations));
  const candidates = bestCandidates(image, explanations);
  const [best] = explanations;
  const isLikely =
    best?.complete === true &&
    best.probability >= LIKELY &&
    proposal.changes.every(({ reason }) => reason === "flipped");
  if (isDamaged(checkImage(proposal.image))) return { verdict: "failed", ...proposal, candidates };
  return { verdict: isLikely ? "likely" : "unsure", ...proposal, candidates };
}
