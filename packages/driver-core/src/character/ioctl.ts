import { KernelError } from "../base/errors.js";

const DIRECTIONS = ["none", "write", "read", "read-write"] as const;

/** The fields of an ioctl number. The direction is as the caller sees it. */
export interface IoctlFields {
  readonly direction: (typeof DIRECTIONS)[number];
  /** One character that stands for the driver. */
  readonly type: string;
  readonly command: number;
  /** Of the argument, in bytes. */
  readonly size: number;
}

/** Linux's `_IO`, `_IOR`, `_IOW` and `_IOWR`: `ioctlNumber("read", "W", 1, 4)` is 0x80045701. */
export function ioctlNumber(
  direction: IoctlFields["direction"],
  type: string,
  command: number,
  size = 0,
): number {
  const letter = type.charCodeAt(0);
  const fits =
    type.length === 1 && letter <= 0xff && (command & 0xff) === command && (size & 0x3fff) === size;
  if (!fits || !DIRECTIONS.includes(direction)) {
    const message = "an ioctl has a direction, a one-byte type and command, and a size up to 16383";
    throw new KernelError("EINVAL", message, { direction, type, command, size });
  }
  return ((DIRECTIONS.indexOf(direction) << 30) | (size << 16) | (letter << 8) | command) >>> 0;
}

export function ioctlFields(number: number): IoctlFields {
  return {
    direction: DIRECTIONS[(number >>> 30) as 0 | 1 | 2 | 3],
    type: String.fromCharCode((number >>> 8) & 0xff),
    command: number & 0xff,
    size: (number >>> 16) & 0x3fff,
  };
}
