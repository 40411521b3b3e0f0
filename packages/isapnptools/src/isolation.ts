import type { IsolationRound } from "@plugbus/isapnp-protocol";
import { decodeIdentifier, identifierChecksum, IsaPnpPort } from "@plugbus/pnp-format";
import { formatIdentity } from "./text/identity.js";

export const FIRST_READ_PORT = 0x273;
const READ_PORT_STEP = 8;

/** The read ports that both tools try. */
export function readPortsFrom(first: number): number[] {
  const ports: number[] = [];
  for (let port = first; port <= IsaPnpPort.readDataMax; port += READ_PORT_STEP) ports.push(port);
  return ports;
}

export function hasGoodChecksum(identifier: Uint8Array): boolean {
  return identifierChecksum(identifier) === identifier.at(-1);
}

/** The identifier of the card that won a round, if it is to be believed. */
export function winnerOf(
  { identifier, disturbed }: IsolationRound,
  ignoreChecksum: boolean,
): Uint8Array | undefined {
  if (!identifier) return undefined;
  return hasGoodChecksum(identifier) || (ignoreChecksum && !disturbed) ? identifier : undefined;
}

/** Names the card that won a round with a wrong checksum, if one did. It hides all after it. */
export function damagedCardIn({ identifier, disturbed }: IsolationRound): string | undefined {
  if (!identifier || disturbed || hasGoodChecksum(identifier)) return undefined;
  return formatIdentity(decodeIdentifier(identifier));
}

export function hiddenCardsHint(damagedCard: string): string {
  return `${damagedCard} has a wrong identifier checksum, and hides any card after it; put (IGNORECRC) before ISOLATE`;
}
