import { readIdentifier } from "@plugbus/isapnp-protocol";
import { decodeIdentifier } from "@plugbus/pnp-format";
import { findCard, nearMatches } from "../conf/selector.js";
import type { CardSelector, CardStatement } from "../conf/syntax.js";
import { LIMITS } from "../limits.js";
import { excerpt } from "../text/words.js";
import { sendKey, UNKNOWN_ID } from "./discovery.js";
import { Verbosity } from "./session.js";
import type { KnownCard, Session } from "./session.js";

/** Wakes the card that a statement names. Without one, the statement is to be skipped. */
export function selectCard(session: Session, statement: CardStatement): KnownCard | undefined {
  const card =
    statement.type === "csn" ? byNumber(session, statement.csn) : byName(session, statement.card);
  if (!card) return undefined;
  if (!session.hasReadPort) {
    session.complain("READPORT not set");
    session.skip("skipped, as there is no READPORT before it");
    return undefined;
  }
  if (session.cardsWaitForKey) session.skip(session.silenceOf(card.csn));
  else if (
    statement.type === "csn" &&
    statement.devices.length > 0 &&
    !session.isDrownedOut(card.csn)
  ) {
    const identifier = readIdentifier(session.wire, card.csn);
    if (identifier) session.answers.set(statement, decodeIdentifier(identifier));
    else session.skip(session.silenceOf(card.csn));
  }
  session.wire.wake(card.csn);
  return card;
}

/** CSN takes it on trust that a BIOS has numbered this card and all below it. */
function byNumber(session: Session, csn: number): KnownCard | undefined {
  if (!session.keySent) sendKey(session);
  if (csn < 1 || csn > LIMITS.cards) {
    session.skip(`skipped, as CSN takes a number from 1 to ${LIMITS.cards}`);
    return undefined;
  }
  for (let next = session.cards.length + 1; next <= csn; next++) {
    session.cards.push({ csn: next, id: UNKNOWN_ID, serial: 0 });
  }
  return session.cards[csn - 1];
}

function byName(session: Session, selector: CardSelector): KnownCard | undefined {
  const written = excerpt(session.request.argument);
  const card = findCard(session.cards, selector);
  if (card) {
    session.trace(`Found board ${written} as Card Select Number ${card.csn}`);
    return card;
  }
  if (session.verbosity >= Verbosity.cards) {
    session.write(`Board ${written} not found - skipping\n`);
  }
  const identified = session.cards.filter(({ id }) => id !== UNKNOWN_ID);
  const advice =
    identified.length > 0
      ? nearMatches(identified, selector)
      : session.cards.length > 0 && session.failures.length > 0
        ? session.silenceOf(1)
        : "no card has been identified yet; put (ISOLATE) before this";
  session.skip(`card ${written} not found, and skipped; ${advice}`);
  return undefined;
}
