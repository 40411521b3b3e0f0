import { isolateCard, readIdentifier } from "@plugbus/isapnp-protocol";
import type { IsolationRound } from "@plugbus/isapnp-protocol";
import { decodeIdentifier, hexDigits, IDENTIFIER_LENGTH } from "@plugbus/pnp-format";
import type { Resource } from "@plugbus/pnp-format";
import { portOutOfRange, readPortOf } from "../conf/ranges.js";
import {
  damagedCardIn,
  FIRST_READ_PORT,
  hiddenCardsHint,
  readPortsFrom,
  winnerOf,
} from "../isolation.js";
import { LIMITS } from "../limits.js";
import { formatIdentifier, formatIdentity, NO_SERIAL } from "../text/identity.js";
import { upperHexDigits } from "../text/words.js";
import { describeEntry } from "./claims.js";
import type { Claims } from "./claims.js";
import { fillIdentifyFormat } from "./identify-format.js";
import { Verbosity } from "./session.js";
import type { Session } from "./session.js";

/** The id of a card that has not been read, or that does not answer. */
export const UNKNOWN_ID = "-------";

const READ_PORT_SOURCE = "READPORT";

function onePort(start: number): Resource {
  return { kind: "io", start, size: 1 };
}

export function setReadPort(session: Session, claims: Claims, value: number): void {
  const port = readPortOf(value);
  if (port === undefined) {
    session.complain(portOutOfRange(session.request.argument, value));
    session.fail("the read port must lie between 0x203 and 0x3ff");
  }
  const holding = claims.take(onePort(port), READ_PORT_SOURCE);
  if (holding) {
    session.complain(`Read port 0x${readPortConflict(port, holding.source)}`);
    session.fail(describeEntry(holding));
  }
  session.wire.readPort = port;
  session.hasReadPort = true;
}

function readPortConflict(port: number, source: string): string {
  return `${upperHexDigits(port, 4)} cannot be allocated - resource conflict (see ${source})`;
}

export function sendKey(session: Session): void {
  session.wire.waitForKey();
  session.wire.sendKey();
  session.keySent = true;
  session.cardsWaitForKey = false;
}

function resetCards(session: Session, devices: boolean): void {
  session.wire.reset({ devices });
  sendKey(session);
}

export function isolate(session: Session, claims: Claims, clear: boolean): void {
  sendKey(session);
  resetCards(session, clear);
  if (session.cards.length > 0) {
    session.report("Warning", "ISOLATE called twice, or after CSN - clearing board count");
    session.cards = [];
  }
  const last = session.hasReadPort ? numberAll(session) : searchReadPort(session, claims);
  const damaged = last && damagedCardIn(last);
  const hidden = damaged && hiddenCardsHint(damaged);
  if (session.cards.length === 0) {
    const disturbed = last?.disturbed && "another device answers at the read port; choose another";
    session.fail(hidden ?? (disturbed || "no card answered"));
  }
  if (hidden) session.warn(hidden);
}

/** Numbers cards until a round finds none, and returns that round. */
function numberAll(session: Session): IsolationRound | undefined {
  for (let csn = 1; csn <= LIMITS.cards; csn++) {
    const round = isolateCard(session.wire);
    const identifier = winnerOf(round, session.ignoreChecksum);
    if (!identifier) return round;
    session.wire.assignCsn(csn);
    const card = { ...decodeIdentifier(identifier), csn };
    session.cards.push(card);
    const identity = `${formatIdentifier(identifier)} (${formatIdentity(card)})`;
    session.trace(`Board ${csn} has serial identifier ${identity}`);
  }
  return undefined;
}

function searchReadPort(session: Session, claims: Claims): IsolationRound | undefined {
  let last: IsolationRound | undefined;
  for (const port of readPortsFrom(FIRST_READ_PORT)) {
    session.trace(`Trying port address ${hexDigits(port, 4)}`);
    const holding = claims.holderOf(onePort(port));
    if (holding) {
      session.complain(`Read port ${readPortConflict(port, holding.source)}`);
      continue;
    }
    session.wire.readPort = port;
    last = numberAll(session);
    if (session.cards.length > 0) {
      claims.take(onePort(port), READ_PORT_SOURCE);
      session.hasReadPort = true;
      break;
    }
    // A card that is active at this port may be what spoils it.
    resetCards(session, true);
  }
  return last;
}

export function identify(session: Session, which: number | "all"): void {
  const count = session.cards.length;
  const cards = session.cards.filter(({ csn }) => which === "all" || csn === which);
  if (which !== "all" && cards.length === 0) {
    session.fail(`there is no card ${which}; ISOLATE and CSN have found ${count}`);
  }
  for (const { csn } of cards) {
    if (!session.hasReadPort) {
      session.complain("READPORT not set");
      session.fail("there is no READPORT before this");
    }
    session.needsAnswerFrom(csn);
    const identifier = readIdentifier(session.wire, csn);
    const identity = identifier
      ? decodeIdentifier(identifier)
      : { id: UNKNOWN_ID, serial: NO_SERIAL };
    const card = { ...identity, csn };
    session.cards[csn - 1] = card;
    if (!identifier) session.skip(session.silenceOf(csn));
    if (session.verbosity < Verbosity.cards) continue;
    const bytes = identifier ?? new Uint8Array(IDENTIFIER_LENGTH).fill(0xff);
    session.write(fillIdentifyFormat(session.identifyFormat, card, bytes));
  }
}
