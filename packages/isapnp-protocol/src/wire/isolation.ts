import type { PortStep } from "@plugbus/host-io";
import { hexBytes, IDENTIFIER_LENGTH, IsaPnpRegister, IsaPnpValue } from "@plugbus/pnp-format";
import { FLOATING, type IsaPnpWire } from "./wire.js";

const SETTLE_MICROSECONDS = 1000;
const PAIR_MICROSECONDS = 250;

/** Card select numbers are one byte, and 0 means none. */
const MAX_CSN = 255;
export const IDENTIFIER_BITS: number = IDENTIFIER_LENGTH * 8;

/** One of the 72 steps of isolation. */
export interface IsolationBit {
  /** From 0: the low bit of the first identifier byte comes first. */
  readonly index: number;
  readonly reads: readonly [number, number];
  readonly value: 0 | 1;
}

export interface IsolationRound {
  /** The nine bytes that the winner sent, checksum unchecked. Undefined if no card answered. */
  readonly identifier: Uint8Array | undefined;
  /** Some read was neither a card's answer nor an empty bus: another device is at the read port. */
  readonly disturbed: boolean;
}

export interface NumberedCard {
  readonly csn: number;
  readonly identifier: Uint8Array;
}

export interface NumberingOptions {
  /** Card select numbers that are in use already. */
  readonly taken?: ReadonlySet<number> | undefined;
  /** The number that a card is to get, if not the lowest free one. It should be among `taken`. */
  readonly csnFor?: ((identifier: Uint8Array) => number | undefined) | undefined;
  readonly onBit?: ((bit: IsolationBit) => void) | undefined;
}

export function isolationBit(index: number, first: number, second: number): IsolationBit {
  const isOne = first === IsaPnpValue.isolationFirst && second === IsaPnpValue.isolationSecond;
  return { index, reads: [first, second], value: isOne ? 1 : 0 };
}

export function roundOf(bits: readonly IsolationBit[]): IsolationRound {
  const identifier = new Uint8Array(IDENTIFIER_LENGTH);
  for (const { index, value } of bits) {
    identifier[index >> 3] = (identifier[index >> 3] ?? 0) | (value << (index & 7));
  }
  return {
    identifier: bits.some(({ value }) => value === 1) ? identifier : undefined,
    disturbed: bits.some(({ value, reads }) => !value && reads.some((read) => read !== FLOATING)),
  };
}

function isolationSteps(port: number): PortStep[] {
  const read = { type: "read", port } as const;
  const pause = { type: "delay", microseconds: PAIR_MICROSECONDS } as const;
  return Array.from({ length: IDENTIFIER_BITS }, () => [read, read, pause]).flat();
}

/**
 * Lets all unnumbered cards send their identifiers at once. A card with a 0 drops out when it hears
 * a 1, so one is left in Isolation, ready for `assignCsn`. The key must have been sent.
 */
export function isolateCard(wire: IsaPnpWire, onBit?: (bit: IsolationBit) => void): IsolationRound {
  const { clock } = wire.host;
  wire.wake(0);
  wire.announceReadPort();
  wire.select(IsaPnpRegister.serialIsolation);
  clock.delay(SETTLE_MICROSECONDS);

  const batched = wire.host.batch?.(isolationSteps(wire.readPort));
  const nextRead = (): number => batched?.shift() ?? wire.readData();
  const bits: IsolationBit[] = [];
  for (let index = 0; index < IDENTIFIER_BITS; index++) {
    const bit = isolationBit(index, nextRead(), nextRead());
    if (!batched) clock.delay(PAIR_MICROSECONDS);
    bits.push(bit);
    onBit?.(bit);
  }
  return roundOf(bits);
}

/**
 * Isolates and numbers every unnumbered card. One with a bad checksum is numbered like the rest, as
 * it would otherwise win every later round. It stops early if the read port is `disturbed`.
 */
export function numberCards(
  wire: IsaPnpWire,
  { taken, csnFor, onBit }: NumberingOptions = {},
): { cards: NumberedCard[]; disturbed: boolean } {
  const cards: NumberedCard[] = [];
  const seen = new Set<string>();
  for (let free = 1; ;) {
    const { identifier, disturbed } = isolateCard(wire, onBit);
    // A card that wins twice has not taken its number, and would win for ever.
    if (disturbed || !identifier || seen.has(hexBytes(identifier))) return { cards, disturbed };
    seen.add(hexBytes(identifier));
    while (taken?.has(free)) free++;
    const csn = csnFor?.(identifier) ?? free++;
    if (csn > MAX_CSN) return { cards, disturbed };
    wire.assignCsn(csn);
    cards.push({ csn, identifier });
  }
}
