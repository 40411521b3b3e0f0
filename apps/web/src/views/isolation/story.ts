import { printable } from "@plugbus/pnp-format";
import type { Contender, Round } from "../../engine/isolation.js";

export const BITS = 72;

export function fieldOf(bit: number): string {
  if (bit < 32) return "card id";
  return bit < 64 ? "serial number" : "checksum";
}

function names(cards: readonly Contender[]): string {
  return new Intl.ListFormat("en").format(cards.map(({ label }) => printable(label)));
}

export function winnersOf({ contenders, disturbed }: Round): Contender[] {
  return disturbed ? [] : contenders.filter(({ droppedAt }) => droppedAt === null);
}

function ending(round: Round): string {
  const winners = winnersOf(round);
  if (round.disturbed)
    return "Another device answers at this read port, so the kernel tries the next.";
  if (winners.length > 1) return `${names(winners)} sent the same 72 bits, and pass for one card.`;
  return `${names(winners)} is left${round.csn === null ? "" : `, and becomes card ${round.csn}`}.`;
}

/** What happens at one bit, from 0, in words. */
export function storyOf(round: Round, bit: number): string {
  const { contenders, bits } = round;
  const dropped = contenders.filter(({ droppedAt }) => droppedAt === bit);
  const staying = contenders.filter(({ droppedAt }) => droppedAt === null || droppedAt > bit);
  const has = (cards: readonly Contender[]): string =>
    `${names(cards)} ${cards.length === 1 ? "has" : "have"}`;
  const sentences = [
    bits[bit]?.value === 1
      ? `${has(staying)} a 1, and so the bus is driven.`
      : "No card that is awake has a 1, so none drives the bus.",
    dropped.length > 0 &&
      `${has(dropped)} a 0, and on hearing the 1 ${dropped.length === 1 ? "drops" : "drop"} out.`,
    bit === bits.length - 1 && ending(round),
  ];
  return sentences.filter(Boolean).join(" ");
}
