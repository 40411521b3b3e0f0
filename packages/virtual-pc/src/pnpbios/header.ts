import { BiosHeader, byteSum, numberBytes } from "@plugbus/pnp-format";

const SEGMENT_BASE = 0xf0000;
const HEADER_OFFSET = 0xa000;
const ENTRY_OFFSET = 0xa030;
const VERSION_1_0 = 0x10;
const POLLED_EVENTS = 1;

export const HEADER_ADDRESS: number = SEGMENT_BASE + HEADER_OFFSET;
export const ENTRY_ADDRESS: number = SEGMENT_BASE + ENTRY_OFFSET;
/** Near the top of conventional memory, where a BIOS keeps its extended data. */
export const EVENT_FLAG_ADDRESS = 0x9fc00;

/** The `$PnP` installation structure. */
export function installationHeader(signalsEvents: boolean): Uint8Array {
  const { signature, length, offset } = BiosHeader;
  const header = new Uint8Array(length);
  const put = (at: number, value: number, width: number): void =>
    header.set(numberBytes(value, width), at);
  header.set(new TextEncoder().encode(signature));
  put(offset.version, VERSION_1_0, 1);
  put(offset.length, length, 1);
  if (signalsEvents) {
    put(offset.control, POLLED_EVENTS, 2);
    put(offset.eventFlag, EVENT_FLAG_ADDRESS, 4);
  }
  put(offset.realModeOffset, ENTRY_OFFSET, 2);
  put(offset.realModeSegment, SEGMENT_BASE >> 4, 2);
  put(offset.entryOffset, ENTRY_OFFSET, 2);
  put(offset.codeBase, SEGMENT_BASE, 4);
  put(offset.realModeDataSegment, SEGMENT_BASE >> 4, 2);
  put(offset.dataBase, SEGMENT_BASE, 4);
  header[offset.checksum] = -byteSum(header);
  return header;
}
