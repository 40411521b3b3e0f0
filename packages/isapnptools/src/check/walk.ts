import { describeClash, findClashes } from "@plugbus/resource-solver";
import type { Reservation } from "@plugbus/resource-solver";
import { portOutOfRange, readPortOf } from "../conf/ranges.js";
import { findCard, nearMatches } from "../conf/selector.js";
import type { CardStatement, Request, Statement } from "../conf/syntax.js";
import { hasGoodChecksum, hiddenCardsHint } from "../isolation.js";
import type { FoundCard } from "../pnpdump/scan.js";
import { deviceLabel, formatIdentity } from "../text/identity.js";
import type { CardIdentity } from "../text/identity.js";
import { excerpt } from "../text/words.js";
import type { Findings } from "./findings.js";
import { WrittenDevice } from "./written.js";

/** Follows the statements in order, collecting what each device is given. */
export class Walk {
  readonly devices: Map<string, WrittenDevice> = new Map();
  readPort: number | undefined;
  portsAreFatal = false;
  readonly #cards: readonly FoundCard[];
  readonly #taken: readonly Reservation[];
  readonly #findings: Findings;
  /** A BIOS need not number the cards in the order of isolation. */
  readonly #answers: ReadonlyMap<Request, CardIdentity>;
  readonly #reportedMissing = new Set<string>();
  #ignoresChecksum = false;
  #cardsAreKnown = false;

  constructor(
    cards: readonly FoundCard[],
    taken: readonly Reservation[],
    findings: Findings,
    answers: ReadonlyMap<Request, CardIdentity>,
  ) {
    this.#answers = answers;
    this.#cards = cards;
    this.#taken = taken;
    this.#findings = findings;
  }

  visit(statement: Statement): void {
    switch (statement.type) {
      case "ignore-crc":
        this.#ignoresChecksum = true;
        return;
      case "conflict":
        if (statement.kind === "io") this.portsAreFatal = statement.fatal;
        return;
      case "read-port": {
        this.#setReadPort(statement, statement.value);
        return;
      }
      case "isolate": {
        this.#isolate(statement);
        return;
      }
      case "csn":
      case "configure": {
        this.#configure(statement);
        return;
      }
      default:
        return;
    }
  }

  #setReadPort(statement: Statement, value: number): void {
    const start = readPortOf(value);
    if (start === undefined) {
      this.#findings.error(statement, portOutOfRange(statement.argument, value));
      return;
    }
    this.readPort = start;
    const [clash] = findClashes({ kind: "io", start, size: 1 }, this.#taken);
    if (clash) this.#findings.error(statement, `READPORT: ${describeClash(clash)}`);
  }

  #isolate(statement: Statement): void {
    this.#cardsAreKnown = true;
    if (this.#cards.length === 0) this.#findings.error(statement, "no card answers");
    const damaged = this.#cards.find(({ identifier }) => !hasGoodChecksum(identifier));
    if (damaged && !this.#ignoresChecksum) {
      this.#findings.error(statement, hiddenCardsHint(formatIdentity(damaged)));
    }
  }

  #configure(statement: CardStatement): void {
    if (statement.type === "configure" && !this.#cardsAreKnown) {
      this.#findings.error(
        statement,
        "no card is known yet, so this is skipped; put (ISOLATE) before it",
      );
    }
    this.#cardsAreKnown = true;
    const card = this.#cardOf(statement);
    if (!card) return;
    for (const clause of statement.devices) {
      const { logical } = clause;
      const device = card.devices[logical];
      if (!device) {
        const has = `it has ${card.devices.length}, numbered from 0`;
        this.#findings.error(
          clause,
          `${formatIdentity(card)} has no logical device ${logical}; ${has}`,
        );
        continue;
      }
      const key = `${card.csn}.${logical}`;
      const written =
        this.devices.get(key) ??
        new WrittenDevice(deviceLabel(card, logical, device.name), device, clause);
      this.devices.set(key, written);
      written.record(clause, this.#findings);
    }
  }

  /** For a wrong serial number, the first card with that id stands in, so that the check goes on. */
  #cardOf(statement: CardStatement): FoundCard | undefined {
    if (statement.type === "csn") {
      const answer = this.#answers.get(statement);
      const card =
        this.#cards.find(({ id, serial }) => id === answer?.id && serial === answer.serial) ??
        this.#cards[statement.csn - 1];
      const count = `the machine has ${this.#cards.length}`;
      if (!card) this.#findings.error(statement, `there is no card ${statement.csn}; ${count}`);
      return card;
    }
    const card = findCard(this.#cards, statement.card);
    if (card) return card;
    const written = excerpt(statement.argument);
    if (!this.#reportedMissing.has(written)) {
      const advice = nearMatches(this.#cards, statement.card);
      this.#findings.error(statement, `card ${written} not found; ${advice}`);
    }
    this.#reportedMissing.add(written);
    const standIn = findCard(this.#cards, { id: statement.card.id, nth: 1 });
    const isInUse = statement.devices.some(({ logical }) =>
      this.devices.has(`${standIn?.csn ?? 0}.${logical}`),
    );
    return isInUse ? undefined : standIn;
  }
}
