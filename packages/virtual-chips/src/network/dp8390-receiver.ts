import { byteOf } from "../base/bits.js";
import {
  CR,
  type Dp8390State,
  ISR,
  nextAddress,
  PAGE_SIZE,
  RCR,
  RSR,
  TCR,
  writeRam,
} from "./dp8390-state.js";
import { audience, multicastHash, withCrc } from "./ethernet.js";

const HEADER_LENGTH = 4;
const CRC_LENGTH = 4;
const TALLY_LIMIT = 0xc0;

/** Puts a frame into the receive ring if the chip is running, wants it and has room. */
export function receiveFrame(state: Dp8390State, frame: readonly number[]): boolean {
  if (state.command & CR.stop || !passesFilter(state, frame)) return false;
  if (state.receiveConfig & RCR.monitor) return miss(state, 0);

  const pages = Math.ceil((HEADER_LENGTH + frame.length + CRC_LENGTH) / PAGE_SIZE);
  if (pages >= freePages(state)) return miss(state, ISR.overwrite);

  let nextPage = state.currentPage + pages;
  if (nextPage >= state.pageStop) nextPage -= state.pageStop - state.pageStart;
  state.receiveStatus = RSR.intact | ((frame[0] ?? 0) & 1 ? RSR.group : 0);
  const count = frame.length + CRC_LENGTH;
  const header = [state.receiveStatus, nextPage, byteOf(count, 0), byteOf(count, 1)];
  let address = state.currentPage * PAGE_SIZE;
  for (const byte of [...header, ...withCrc(frame)]) {
    writeRam(state, address, byte);
    address = nextAddress(state, address);
  }
  state.currentPage = nextPage;
  state.interruptStatus |= ISR.received;
  return true;
}

/**
 * In loopback nothing reaches the ring. The frame runs through the 8-byte FIFO, followed by its
 * length, and software can read only what is left there.
 */
export function loopFrame(state: Dp8390State, frame: readonly number[]): void {
  const hasOwnCrc = (state.transmitConfig & TCR.noCrc) !== 0;
  const bytes = hasOwnCrc ? frame : withCrc(frame);
  const [low, high] = [byteOf(bytes.length, 0), byteOf(bytes.length, 1)];
  [...bytes, low, high, high].forEach((byte, at) => (state.fifo[at % state.fifo.length] = byte));
  // There is one CRC circuit, so the receiver finds an error whenever the transmitter used it.
  const isIntact = hasOwnCrc && withCrc(frame.slice(0, -CRC_LENGTH)).join() === frame.join();
  state.receiveStatus = isIntact || !passesFilter(state, frame) ? RSR.intact : RSR.crcError;
}

function passesFilter(state: Dp8390State, frame: readonly number[]): boolean {
  switch (audience(frame, state.station)) {
    case "station":
      return true;
    case "broadcast":
      return (state.receiveConfig & RCR.broadcast) !== 0;
    case "multicast": {
      const hash = multicastHash(frame);
      const listed = ((state.multicastFilter[hash >> 3] ?? 0) >> (hash & 7)) & 1;
      return listed === 1 && (state.receiveConfig & RCR.multicast) !== 0;
    }
    case "other":
      return (state.receiveConfig & RCR.promiscuous) !== 0;
  }
}

/** A boundary equal to the current page means an empty ring, so one page always stays free. */
function freePages({ pageStart, pageStop, boundary, currentPage }: Dp8390State): number {
  if (currentPage < pageStart || currentPage >= pageStop) return 0;
  const ahead = boundary - currentPage;
  return ahead > 0 ? ahead : ahead + pageStop - pageStart;
}

function miss(state: Dp8390State, interrupt: number): false {
  state.missedFrames = Math.min(state.missedFrames + 1, TALLY_LIMIT);
  state.receiveStatus = RSR.missed;
  state.interruptStatus |= interrupt | (state.missedFrames & 0x80 ? ISR.counterOverflow : 0);
  return false;
}
