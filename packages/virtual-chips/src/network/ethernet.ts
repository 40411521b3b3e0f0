import { byteOf } from "../base/bits.js";

export const ADDRESS_LENGTH = 6;
export const LONGEST_FRAME = 1518;
/** How many transmitted frames a card keeps for the outside world. */
export const SENT_FRAME_LIMIT = 64;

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

export function fitsTheWire(frame: readonly number[]): boolean {
  return frame.length >= ADDRESS_LENGTH && frame.length <= LONGEST_FRAME;
}

/** The top six bits of the destination's CRC, which pick a bit of the multicast filter. */
export function multicastHash(frame: readonly number[]): number {
  let crc = 0xffffffff;
  for (const byte of frame.slice(0, ADDRESS_LENGTH)) {
    for (let bit = 0; bit < 8; bit++) {
      const carry = (crc >>> 31) ^ ((byte >> bit) & 1);
      crc = (crc << 1) ^ (carry ? 0x04c11db7 : 0);
    }
  }
  return crc >>> 26;
}

export function takeFrames(frames: number[][]): Uint8Array[] {
  return frames.splice(0).map((frame) => Uint8Array.from(frame));
}
