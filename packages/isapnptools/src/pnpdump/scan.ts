import { isolateCard, readIdentifier, resourceDataReader } from "@plugbus/isapnp-protocol";
import type { IsaPnpWire, IsolationBit, IsolationRound } from "@plugbus/isapnp-protocol";
import {
  concatBytes,
  hexDigits,
  IDENTIFIER_LENGTH,
  identifierChecksum,
  IsaPnpRegister,
  pullTags,
  readCard,
} from "@plugbus/pnp-format";
import type { Card } from "@plugbus/pnp-format";
import { findClashes } from "@plugbus/resource-solver";
import type { Reservation } from "@plugbus/resource-solver";
import { comment } from "../conf/statements.js";
import { damagedCardIn, hasGoodChecksum, readPortsFrom, winnerOf } from "../isolation.js";
import { LIMITS } from "../limits.js";
import { formatIdentifier } from "../text/identity.js";
import { upperHexDigits } from "../text/words.js";
import { traceIsolation } from "./isolation-trace.js";

export interface ScanOptions {
  readonly reset?: boolean | undefined;
  readonly ignoreChecksum?: boolean | undefined;
  readonly debugIsolate?: boolean | undefined;
}

/** Takes the comment lines that tell of a scan. */
export type Log = (line: string) => void;

export interface FoundCard extends Card {
  readonly csn: number;
  readonly identifier: Uint8Array;
  /** Comments on how its resource data differs from the identifier that it sent in isolation. */
  readonly discrepancies: readonly string[];
}

function boardLine(csn: number, identifier: Uint8Array): string {
  return `# Board ${csn} has serial identifier ${formatIdentifier(identifier)}`;
}

/**
 * Tries free read ports from the wire's upward until one finds cards, and numbers those. Returns
 * their identifiers, and leaves the wire at that port.
 */
export function searchCards(
  wire: IsaPnpWire,
  taken: readonly Reservation[],
  options: ScanOptions,
  log: Log,
): Uint8Array[] {
  const identifiers: Uint8Array[] = [];
  let last: IsolationRound | undefined;
  for (const port of readPortsFrom(wire.readPort)) {
    if (findClashes({ kind: "io", start: port, size: 1 }, taken).length > 0) continue;
    log(`# Trying port address ${hexDigits(port, 4)}`);
    wire.readPort = port;
    wire.waitForKey();
    wire.sendKey();
    wire.reset({ devices: options.reset ?? false });
    last = numberInto(identifiers, wire, options, log);
    if (identifiers.length > 0) break;
  }
  const damaged = last && damagedCardIn(last);
  if (damaged) {
    log(comment(`Hint: ${damaged} has a wrong identifier checksum, and hides any card after it.`));
    log(comment("Hint: --ignorecsum lists it all the same."));
  }
  return identifiers;
}

/** Numbers cards until a round finds none, and returns that round. */
function numberInto(
  identifiers: Uint8Array[],
  wire: IsaPnpWire,
  { ignoreChecksum = false, debugIsolate = false }: ScanOptions,
  log: Log,
): IsolationRound | undefined {
  for (let csn = 1; csn <= LIMITS.cards; csn++) {
    const bits: IsolationBit[] = [];
    const round = isolateCard(wire, (bit) => bits.push(bit));
    if (debugIsolate) traceIsolation(bits, round.identifier).forEach((line) => log(line));
    const identifier = winnerOf(round, ignoreChecksum);
    if (!identifier) return round;
    wire.assignCsn(csn);
    identifiers.push(identifier);
    if (!hasGoodChecksum(identifier)) {
      const stored = upperHexDigits(identifier.at(-1) ?? 0, 2);
      const computed = upperHexDigits(identifierChecksum(identifier), 2);
      log(
        `# WARNING: serial identifier mismatch for board ${csn}: expected 0x${stored}, got 0x${computed}`,
      );
    }
    log(boardLine(csn, identifier));
  }
  return undefined;
}

/** The identifiers of the cards that a BIOS has numbered, up to the first that does not answer. */
export function askNumberedCards(wire: IsaPnpWire, count: number, log: Log): Uint8Array[] {
  wire.waitForKey();
  wire.sendKey();
  const identifiers: Uint8Array[] = [];
  for (let csn = 1; csn <= count; csn++) {
    const identifier = readIdentifier(wire, csn);
    log(boardLine(csn, identifier ?? new Uint8Array(IDENTIFIER_LENGTH).fill(0xff)));
    if (!identifier) {
      log(comment(`Hint: no card answers to number ${csn} at this read port. Unless a BIOS has`));
      log(comment("numbered the cards, leave out the count so that they are isolated."));
      break;
    }
    identifiers.push(identifier);
  }
  return identifiers;
}

/** Reads a numbered card's resource data, which should begin with the identifier once more. */
export function readFoundCard(
  wire: IsaPnpWire,
  csn: number,
  isolated: Uint8Array,
  log: Log,
): FoundCard {
  const head = readIdentifier(wire, csn) ?? isolated;
  const startsWithTags = head[0] !== isolated[0] && !hasGoodChecksum(head);
  const isCorrected = !hasGoodChecksum(isolated) && hasGoodChecksum(head);
  if (isCorrected) {
    log(`# WARNING: Making Board ${csn} serial identifier the resource data version`);
  } else if (!hasGoodChecksum(isolated) && !startsWithTags) {
    log(`# WARNING: Board ${csn} resource data identifier has checksum error too`);
  }

  const unread = startsWithTags ? [...head] : [];
  const next = resourceDataReader(wire);
  const tags = pullTags((needed) => unread.shift() ?? next(needed) ?? 0xff);
  const identifier = isCorrected ? head : isolated;
  const discrepancies = startsWithTags
    ? [...differences(identifier, head.subarray(0, 1)), comment("Its tags are read from there.")]
    : differences(identifier, head.subarray(0, -1));
  return { ...readCard(concatBytes([identifier, tags])), csn, identifier, discrepancies };
}

function differences(identifier: Uint8Array, data: Uint8Array): string[] {
  return Array.from(data).flatMap((byte, at) => {
    const [sent, stored] = [hexDigits(identifier[at] ?? 0, 2), hexDigits(byte, 2)];
    return sent === stored
      ? []
      : [`# Ident byte ${at}, (${sent}) differs from resource data (${stored})`];
  });
}

/** The logical devices of a card that are running already. */
export function activeDevices(wire: IsaPnpWire, { csn, devices }: FoundCard): number[] {
  wire.wake(csn);
  return [...devices.keys()].filter((logical) => {
    wire.selectDevice(logical & 0xff);
    return (wire.read(IsaPnpRegister.activate) & 1) === 1;
  });
}
