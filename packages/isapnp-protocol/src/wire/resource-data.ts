import type { PortStep } from "@plugbus/host-io";
import {
  concatBytes,
  IDENTIFIER_LENGTH,
  IsaPnpPort,
  IsaPnpRegister,
  pullTags,
} from "@plugbus/pnp-format";
import { FLOATING, type IsaPnpWire } from "./wire.js";

const STATUS_READY = 0x01;
const READY_POLLS = 20;
const POLL_MICROSECONDS = 100;
const READ_AHEAD_LIMIT = 32;

/** Reads up to `count` bytes, and stops at the first that the card does not have ready. */
function readWhileReady(wire: IsaPnpWire, count: number): number[] {
  if (wire.host.batch) {
    const oneByte: PortStep[] = [
      { type: "write", port: IsaPnpPort.address, value: IsaPnpRegister.status },
      { type: "read", port: wire.readPort, require: STATUS_READY },
      { type: "write", port: IsaPnpPort.address, value: IsaPnpRegister.resourceData },
      { type: "read", port: wire.readPort },
    ];
    const values = wire.host.batch(Array.from({ length: count }, () => oneByte).flat());
    return values.filter((_, index) => index % 2 === 1);
  }
  const bytes: number[] = [];
  while (bytes.length < count && wire.read(IsaPnpRegister.status) & STATUS_READY) {
    bytes.push(wire.read(IsaPnpRegister.resourceData));
  }
  return bytes;
}

/**
 * Returns a function that gives the next byte from the card in Config, or undefined if the card
 * never gets ready. Told how many bytes will be `needed`, it fetches them together, which saves
 * round trips on a serial cable and changes no access.
 */
export function resourceDataReader(wire: IsaPnpWire): (needed: number) => number | undefined {
  let fetched: number[] = [];
  let failedPolls = 0;
  return (needed) => {
    const count = Math.min(needed, READ_AHEAD_LIMIT);
    while (fetched.length === 0 && failedPolls < READY_POLLS) {
      fetched = readWhileReady(wire, count);
      if (fetched.length > 0) failedPolls = 0;
      if (fetched.length === count) break;
      failedPolls++;
      wire.host.clock.delay(POLL_MICROSECONDS);
    }
    if (fetched.length === 0) failedPolls = 0;
    return fetched.shift();
  };
}

/** The next byte from the card in Config, or undefined if it never gets ready. */
export function readResourceByte(wire: IsaPnpWire): number | undefined {
  return resourceDataReader(wire)(1);
}

/** Wakes a numbered card and reads its nine identifier bytes. Undefined if no card has the number. */
export function readIdentifier(wire: IsaPnpWire, csn: number): Uint8Array | undefined {
  wire.wake(csn);
  const next = resourceDataReader(wire);
  const bytes = Uint8Array.from(
    { length: IDENTIFIER_LENGTH },
    (_, index) => next(IDENTIFIER_LENGTH - index) ?? FLOATING,
  );
  return bytes.every((byte) => byte === FLOATING) ? undefined : bytes;
}

/**
 * Wakes a numbered card and reads what `readCard` takes: the identifier, and the tags up to the end
 * tag or to where they break off. Undefined if no card has the number.
 */
export function readCardImage(wire: IsaPnpWire, csn: number): Uint8Array | undefined {
  const identifier = readIdentifier(wire, csn);
  if (!identifier) return undefined;
  const next = resourceDataReader(wire);
  let byte: number | undefined = 0;
  // A card that has failed to get ready once is not asked again, and reads as blank memory.
  const tags = pullTags((needed) => {
    if (byte !== undefined) byte = next(needed);
    return byte ?? FLOATING;
  });
  return concatBytes([identifier, tags]);
}
