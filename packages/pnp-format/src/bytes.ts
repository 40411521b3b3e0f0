/** A little-endian number of up to four bytes. Bytes past the end count as 0. */
export function readNumber(bytes: ArrayLike<number>, offset: number, width: number): number {
  let value = 0;
  for (let at = offset + width - 1; at >= offset; at--) value = value * 256 + (bytes[at] ?? 0);
  return value;
}

/** The little-endian bytes of a number, which must fit. */
export function numberBytes(value: number, width: number): number[] {
  if (!Number.isInteger(value) || value < 0 || value >= 256 ** width) {
    throw new RangeError(`${value} does not fit in ${8 * width} bits`);
  }
  return Array.from({ length: width }, (_, at) => (value >>> (8 * at)) & 0xff);
}

export function bitsOf(mask: number): number[] {
  const bits: number[] = [];
  for (let bit = 0; mask >> bit !== 0; bit++) if ((mask >> bit) & 1) bits.push(bit);
  return bits;
}

export function maskOf(bits: readonly number[]): number {
  return bits.reduce((mask, bit, at) => (bits.indexOf(bit) === at ? mask + 2 ** bit : mask), 0);
}

/** The sum of the bytes, modulo 256. */
export function byteSum(bytes: Iterable<number>): number {
  let sum = 0;
  for (const byte of bytes) sum += byte;
  return sum & 0xff;
}

export function concatBytes(parts: readonly ArrayLike<number>[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}
