import { hexBytes } from "@plugbus/pnp-format";

export const NO_SERIAL = 0xffff_ffff;

/** What a CONFIGURE statement knows a card by. */
export interface CardIdentity {
  readonly id: string;
  readonly serial: number;
}

export function formatSerial(serial: number): string {
  return serial === NO_SERIAL ? "-1" : `${serial}`;
}

/** `CTL0024/195690` */
export function formatIdentity({ id, serial }: CardIdentity): string {
  return `${id}/${formatSerial(serial)}`;
}

/** The nine bytes as both tools show them: checksum first. */
export function formatIdentifier(identifier: Uint8Array): string {
  return hexBytes(identifier.toReversed());
}

export function isSameId(a: string, b: string): boolean {
  return a.toUpperCase() === b.toUpperCase();
}

/** `CTL0024/195690[0] (Audio)` */
export function deviceLabel(card: CardIdentity, logical: number, name: string): string {
  return `${formatIdentity(card)}[${logical}]${name ? ` (${name})` : ""}`;
}
