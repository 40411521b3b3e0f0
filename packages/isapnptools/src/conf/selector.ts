import { formatIdentity, isSameId, NO_SERIAL } from "../text/identity.js";
import type { CardIdentity } from "../text/identity.js";
import { readNumeral } from "../text/numbers.js";
import { listed } from "../text/words.js";
import type { CardSelector } from "./syntax.js";

export const SELECTOR: RegExp = /[@-_a-z]{3}[\da-f]{4}\/[#-]?(?:0x[\da-f]+|[\da-f]+h|\d+)/iy;

const ID_LENGTH = 7;
const SHOWN_CARDS = 8;

/** Reads text that matches {@link SELECTOR}. */
export function readSelector(written: string): CardSelector {
  const id = written.slice(0, ID_LENGTH);
  const which = written.slice(ID_LENGTH + 1);
  if (which.startsWith("#")) return { id, nth: readNumeral(which.slice(1)) ?? 0 };
  if (which.startsWith("-")) return { id, serial: -(readNumeral(which.slice(1)) ?? 0) >>> 0 };
  // A 64-bit pnpdump sign-extends a serial number whose top bit is set.
  if (/^1844674407\d{10}$/.test(which)) {
    return { id, serial: Number(BigInt.asUintN(32, BigInt(which))) };
  }
  return { id, serial: Math.min(readNumeral(which) ?? 0, NO_SERIAL) };
}

export function findCard<Card extends CardIdentity>(
  cards: readonly Card[],
  selector: CardSelector,
): Card | undefined {
  const namesakes = cards.filter(({ id }) => isSameId(id, selector.id));
  return "nth" in selector
    ? namesakes[selector.nth - 1]
    : namesakes.find(({ serial }) => serial === selector.serial);
}

/** Says which of the cards that are there may have been meant by one that is not. */
export function nearMatches(cards: readonly CardIdentity[], wanted: CardSelector): string {
  const names = (some: readonly CardIdentity[], conjunction: "and" | "or"): string => {
    const shown = some.slice(0, SHOWN_CARDS).map(formatIdentity);
    if (some.length > SHOWN_CARDS) shown.push(`${some.length - SHOWN_CARDS} more`);
    return listed(shown, conjunction);
  };

  const namesakes = cards.filter(({ id }) => isSameId(id, wanted.id));
  const [first] = namesakes;
  if (first) {
    return `did you mean ${names(namesakes, "or")}? ${first.id}/#1 picks the first, whatever its serial number`;
  }
  const near = cards.filter((card) => isNear(card, wanted));
  if (near.length > 0) return `did you mean ${names(near, "or")}?`;
  return `the machine has ${cards.length > 0 ? names(cards, "and") : "none"}`;
}

/** The same serial number, or an id that differs in one character. */
function isNear({ id, serial }: CardIdentity, wanted: CardSelector): boolean {
  if ("serial" in wanted && wanted.serial === serial && serial !== NO_SERIAL) return true;
  const differences = Array.from(id).filter(
    (letter, at) => !isSameId(letter, wanted.id.charAt(at)),
  );
  return differences.length === 1;
}
