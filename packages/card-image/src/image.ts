/** The contents of a card's EEPROM. */
export interface CardImage {
  /** The whole image in the card's own byte order: vendor header, identifier, tags, padding. */
  readonly bytes: Uint8Array;
  /** Where the identifier starts; 0 without a vendor header. */
  readonly headerLength: number;
  /** The file has the two bytes of each 16-bit word the other way round. */
  readonly swapped: boolean;
}

/** The largest image that is read or built. Cards have 128 to 2048 bytes, a few of them 8 KiB. */
export const IMAGE_LIMIT = 0x10000;

/** What the card serves to the host: the image without its vendor header. */
export function romOf({ bytes, headerLength }: CardImage): Uint8Array {
  return bytes.subarray(headerLength);
}

/** The image as a raw file for an EEPROM programmer, in the byte order that it came in. */
export function fileBytesOf({ bytes, swapped }: CardImage): Uint8Array {
  return swapped ? swapPairs(bytes) : bytes;
}

/** An odd byte at the end stays where it is. */
export function swapPairs(bytes: Uint8Array): Uint8Array {
  return bytes.map((byte, at) => bytes[at ^ 1] ?? byte);
}
