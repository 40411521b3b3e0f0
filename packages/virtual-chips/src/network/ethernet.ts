import { byteOf } from "../base/bits.js";

export const ADDRESS_LENGTH = 6;
export const LONGEST_FRAME = 1518;
export const SHORTEST_FRAME = 60;

/** A locally administered address, so that it claims no maker's prefix. */
export function addressFromSerial(serial: number): number[] {
  return [0x02, 0x00, ...[3, 2, 1, 0].map((index) => byteOf(serial, index))];
}

/** Whom a frame is for, as seen by the station with the given address. */
export function audience(
  frame: readonly number[],
  station: readonly number[],
): "station" | "broadcast" | "multicast" | "other" {
  const destination = frame.slice(0, ADDRESS_LENGTH);
  if (destination.every((byte) => byte === 0xff)) return "broadcast";
  if ((destination[0] ?? 0) & 1) return "multicast";
  return destination.every((byte, index) => byte === station[index]) ? "station" : "other";
}

export function fitsTheWire(frame: ArrayLike<number>): boolean {
  return frame.length >= ADDRESS_LENGTH && frame.length <= LONGEST_FRAME;
}

export function padded(frame: readonly number[]): number[] {
  return Array.from({ length: Math.max(frame.length, SHORTEST_FRAME) }, (_, at) => frame[at] ?? 0);
}

/** The CRC register after these bytes. Its lowest bit is the first to go on the wire. */
function crcOf(bytes: readonly number[]): number {
  let crc = 0xffffffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return crc;
}

/** The frame as it is on the wire. */
export function withCrc(frame: readonly number[]): number[] {
  const crc = ~crcOf(frame);
  return [...frame, ...[0, 1, 2, 3].map((index) => byteOf(crc, index))];
}

/** The first six bits of the destination's CRC, which pick a bit of the multicast filter. */
export function multicastHash(frame: readonly number[]): number {
  const crc = crcOf(frame.slice(0, ADDRESS_LENGTH));
  return [0, 1, 2, 3, 4, 5].reduce((hash, bit) => (hash << 1) | ((crc >> bit) & 1), 0);
}
