import { concatBytes, IDENTIFIER_LENGTH, IsaPnpRegister, pullTags } from "@plugbus/pnp-format";
import { FLOATING, type IsaPnpWire } from "./wire.js";

const STATUS_READY = 0x01;
const READY_POLLS = 20;
const POLL_MICROSECONDS = 100;

/** The next byte from the card in Config, or undefined if it never gets ready. */
export function readResourceByte(wire: IsaPnpWire): number | undefined {
  for (let poll = 0; poll < READY_POLLS; poll++) {
    const ready = wire.read(IsaPnpRegister.status) & STATUS_READY;
    if (ready) return wire.read(IsaPnpRegister.resourceData);
    wire.host.clock.delay(POLL_MICROSECONDS);
  }
  return undefined;
}

/** Wakes a numbered card and reads its nine identifier bytes. Undefined if no card has the number. */
export function readIdentifier(wire: IsaPnpWire, csn: number): Uint8Array | undefined {
  wire.wake(csn);
  const bytes = Uint8Array.from(
    { length: IDENTIFIER_LENGTH },
    () => readResourceByte(wire) ?? FLOATING,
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
  let byte: number | undefined = 0;
  // A card that has failed to get ready once is not asked again, and reads as blank memory.
  const tags = pullTags(() => {
    if (byte !== undefined) byte = readResourceByte(wire);
    return byte ?? FLOATING;
  });
  return concatBytes([identifier, tags]);
}
