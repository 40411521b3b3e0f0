export function withBits(value: number, mask: number, on: boolean): number {
  return on ? value | mask : value & ~mask;
}

/** Byte `index` of a number, counting from the low end. */
export function byteOf(value: number, index: number): number {
  return (value >>> (index * 8)) & 0xff;
}

export function withByte(value: number, index: number, byte: number): number {
  const shift = index * 8;
  return ((value & ~(0xff << shift)) | (byte << shift)) >>> 0;
}
