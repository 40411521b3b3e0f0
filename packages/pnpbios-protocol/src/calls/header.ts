import type { MemoryIo } from "@plugbus/host-io";
import { BiosHeader, byteSum, hex, readNumber } from "@plugbus/pnp-format";

/** What the `$PnP` installation structure says. */
export interface BiosInstallation {
  readonly address: number;
  /** Binary-coded decimal: 0x10 is 1.0. */
  readonly version: number;
  readonly codeBase: number;
  readonly entryOffset: number;
  readonly dataBase: number;
  /** The address of the event flag, if the BIOS signals events through one. */
  readonly eventFlag: number | undefined;
}

const SCAN_START = 0xf0000;
const SCAN_END = 0xffff0;
const SCAN_STEP = 16;
const OLDEST_VERSION = 0x10;
const EVENT_BITS = 0x03;
const POLLED_EVENTS = 1;

function flawIn(header: Uint8Array): string | undefined {
  const version = readNumber(header, BiosHeader.offset.version, 1);
  if (header.length === 0) return "its length is 0";
  if (byteSum(header) !== 0) return "its checksum is wrong";
  return version < OLDEST_VERSION ? `version ${hex(version, 2)} is older than 1.0` : undefined;
}

function decode(header: Uint8Array, address: number): BiosInstallation {
  const field = (name: keyof typeof BiosHeader.offset, width: number): number =>
    readNumber(header, BiosHeader.offset[name], width);
  const isPolled = (field("control", 2) & EVENT_BITS) === POLLED_EVENTS;
  return {
    address,
    version: field("version", 1),
    codeBase: field("codeBase", 4),
    entryOffset: field("entryOffset", 2),
    dataBase: field("dataBase", 4),
    eventFlag: isPolled ? field("eventFlag", 4) : undefined,
  };
}

/** The first good structure in the BIOS ROM. */
export function findInstallation(
  memory: MemoryIo,
  onSkip?: (address: number, flaw: string) => void,
): BiosInstallation | undefined {
  const rom = memory.read(SCAN_START, SCAN_END - SCAN_START);
  const signature = Array.from(BiosHeader.signature, (letter) => letter.charCodeAt(0));
  for (let at = 0; at < rom.length; at += SCAN_STEP) {
    if (rom[at] !== signature[0] || signature.some((byte, k) => rom[at + k] !== byte)) continue;
    const address = SCAN_START + at;
    const header = memory.read(address, readNumber(rom, at + BiosHeader.offset.length, 1));
    const flaw = flawIn(header);
    if (flaw === undefined) return decode(header, address);
    onSkip?.(address, flaw);
  }
  return undefined;
}
