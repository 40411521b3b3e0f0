import { HardwareError } from "../base/errors.js";
import { SECTOR_SIZE } from "../media/drive.js";

export interface DiskGeometry {
  readonly totalSectors: number;
  readonly heads: number;
  readonly sectorsPerTrack: number;
}

export const MULTIPLE_LIMIT = 16;
const CYLINDER_LIMIT = 16383;

/** The usual 16 heads of 63 sectors, or fewer on a disk too small for one such cylinder. */
export function diskGeometryOf(size: number): DiskGeometry {
  if (size === 0 || size % SECTOR_SIZE !== 0) {
    const rule = `a raw disk image is a whole number of ${SECTOR_SIZE}-byte sectors`;
    throw new HardwareError("EINVAL", `${rule}, but this one has ${size} bytes`);
  }
  const totalSectors = size / SECTOR_SIZE;
  const sectorsPerTrack = Math.min(63, totalSectors);
  const heads = Math.min(16, Math.floor(totalSectors / sectorsPerTrack));
  return { totalSectors, heads, sectorsPerTrack };
}

export function cylindersOf({ totalSectors, heads, sectorsPerTrack }: DiskGeometry): number {
  return Math.min(CYLINDER_LIMIT, Math.floor(totalSectors / heads / sectorsPerTrack));
}

/** The answer to IDENTIFY DEVICE, as ATA-4 lays it out. `current` is the geometry in use. */
export function identify(
  native: DiskGeometry,
  current: DiskGeometry,
  multiple: number,
  serial: number,
): Uint8Array {
  const bytes = new Uint8Array(SECTOR_SIZE);
  const view = new DataView(bytes.buffer);
  const word = (index: number, value: number): void => view.setUint16(index * 2, value, true);
  const long = (index: number, value: number): void => view.setUint32(index * 2, value, true);
  const text = (index: number, words: number, value: string): void => {
    const padded = value.padEnd(words * 2);
    // Each word has its first character in the high byte.
    for (let at = 0; at < words * 2; at++) bytes[index * 2 + (at ^ 1)] = padded.charCodeAt(at);
  };
  word(0, 0x0040); // a fixed disk
  word(1, cylindersOf(native));
  word(3, native.heads);
  word(6, native.sectorsPerTrack);
  text(10, 10, serial.toString(16).toUpperCase());
  text(23, 4, "1.0");
  text(27, 20, "plugbus virtual disk");
  word(47, 0x8000 | MULTIPLE_LIMIT);
  word(49, 0x0200); // LBA, and no DMA
  word(51, 0x0200); // PIO mode 2
  word(53, 0x0001); // words 54 to 58 are valid
  word(54, cylindersOf(current));
  word(55, current.heads);
  word(56, current.sectorsPerTrack);
  long(57, cylindersOf(current) * current.heads * current.sectorsPerTrack);
  word(59, multiple === 0 ? 0 : 0x0100 | multiple);
  long(60, native.totalSectors);
  word(80, 0x001e); // ATA-1 to ATA-4
  word(83, 0x5000); // FLUSH CACHE is supported,
  word(84, 0x4000);
  word(86, 0x1000); // and enabled
  word(87, 0x4000);
  return bytes;
}
