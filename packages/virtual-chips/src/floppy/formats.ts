import { HardwareError } from "../base/errors.js";
import { SECTOR_SIZE } from "../media/drive.js";

/** The values of the data rate register, named by bits a second. */
export const RATE = { "500k": 0, "300k": 1, "250k": 2, "1M": 3 } as const;

export interface FloppyFormat {
  readonly cylinders: number;
  readonly heads: number;
  readonly sectors: number;
  readonly rate: number;
  /** Microseconds that a sector takes to pass the head. */
  readonly sectorTime: number;
}

function format(
  cylinders: number,
  heads: number,
  sectors: number,
  rate: keyof typeof RATE,
  turnsPerMinute = 300,
): FloppyFormat {
  const sectorTime = Math.round(60e6 / turnsPerMinute / sectors);
  return { cylinders, heads, sectors, rate: RATE[rate], sectorTime };
}

const FORMATS: readonly FloppyFormat[] = [
  format(40, 1, 8, "250k"),
  format(40, 1, 9, "250k"),
  format(40, 2, 8, "250k"),
  format(40, 2, 9, "250k"),
  format(80, 2, 9, "250k"),
  format(80, 2, 15, "500k", 360),
  format(80, 2, 18, "500k"),
  format(80, 2, 21, "500k"),
  format(82, 2, 21, "500k"),
  format(80, 2, 36, "1M"),
];

function sizeOf({ cylinders, heads, sectors }: FloppyFormat): number {
  return cylinders * heads * sectors * SECTOR_SIZE;
}

/** A raw image has no header, so its size is all that tells its format. */
export function floppyFormatOf(size: number): FloppyFormat {
  const found = FORMATS.find((each) => sizeOf(each) === size);
  if (found) return found;
  const sizes = FORMATS.map((each) => sizeOf(each) / 1024).join(", ");
  const problem = `${size} bytes is not the size of a floppy disk`;
  throw new HardwareError(
    "EINVAL",
    `${problem}; a raw image has one of these sizes in KiB: ${sizes}`,
  );
}
