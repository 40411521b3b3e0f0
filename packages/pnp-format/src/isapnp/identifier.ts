import { numberBytes, readNumber } from "../bytes.js";
import { packId, unpackPnpId } from "../ids.js";

/** A serial identifier is an id, a serial number and a checksum. */
export const IDENTIFIER_LENGTH = 9;

const CHECKSUM_AT = 8;
const LFSR_SEED = 0x6a;
const KEY_LENGTH = 32;

export interface Identifier {
  readonly id: string;
  readonly serial: number;
  /** As stored; compare it with {@link identifierChecksum}. */
  readonly checksum: number;
}

function stepLfsr(state: number, bit: number): number {
  return (state >> 1) | (((state ^ (state >> 1) ^ bit) & 1) << 7);
}

/** The 32 bytes that wake the cards, sent to the address port after two zeros. */
export function initiationKey(): Uint8Array {
  const key = new Uint8Array(KEY_LENGTH);
  for (let at = 0, state = LFSR_SEED; at < KEY_LENGTH; at++, state = stepLfsr(state, 0)) {
    key[at] = state;
  }
  return key;
}

/** The bit that a card sends at step `index` (0-71) of isolation. */
export function identifierBit(identifier: ArrayLike<number>, index: number): number {
  return ((identifier[index >> 3] ?? 0) >> (index & 7)) & 1;
}

/** What the ninth byte should be, given the first eight. */
export function identifierChecksum(identifier: ArrayLike<number>): number {
  let state = LFSR_SEED;
  for (let index = 0; index < 8 * CHECKSUM_AT; index++) {
    state = stepLfsr(state, identifierBit(identifier, index));
  }
  return state;
}

export function decodeIdentifier(bytes: Uint8Array): Identifier {
  return {
    id: unpackPnpId(bytes),
    serial: readNumber(bytes, 4, 4),
    checksum: bytes[CHECKSUM_AT] ?? 0,
  };
}

/** Nine bytes, with the right checksum. */
export function encodeIdentifier(id: string, serial: number): Uint8Array {
  const bytes = [...packId(id), ...numberBytes(serial, 4)];
  return Uint8Array.of(...bytes, identifierChecksum(bytes));
}

/** Sorts identifiers in the order that isolation finds them: at the first difference, 1 wins. */
export function compareIsolationOrder(a: ArrayLike<number>, b: ArrayLike<number>): number {
  for (let index = 0; index < 8 * IDENTIFIER_LENGTH; index++) {
    const difference = identifierBit(b, index) - identifierBit(a, index);
    if (difference !== 0) return difference;
  }
  return 0;
}
