import { byteSum, concatBytes, maskOf, numberBytes } from "../bytes.js";
import { packId } from "../ids.js";
import { encodeCharacters } from "./characters.js";
import { LARGE_TAG, LAYOUTS, MEMORY24_UNIT, SMALL_LENGTH_MASK } from "./tag.js";
import type { Tag } from "./tag.js";

const byte = (value: number | undefined): number[] =>
  value === undefined ? [] : numberBytes(value, 1);
const word = (value: number): number[] => numberBytes(value, 2);
const long = (value: number): number[] => numberBytes(value, 4);

/** The bytes of one tag. Throws a RangeError for a value that its field cannot hold. */
export function encodeTag(tag: Tag): Uint8Array {
  if (tag.type === "unknown") return tag.bytes;
  const { code } = LAYOUTS[tag.type];
  const body = concatBytes(bodyFields(tag));
  if (code & LARGE_TAG) return concatBytes([[code], word(body.length), body]);
  if (body.length > SMALL_LENGTH_MASK) {
    throw new RangeError(`a small tag holds at most 7 bytes, not ${body.length}`);
  }
  return concatBytes([[code | body.length], body]);
}

/** The tags, then an end tag whose checksum makes all the bytes sum to 0. */
export function encodeTags(tags: readonly Tag[]): Uint8Array {
  const bytes = concatBytes([...tags.map(encodeTag), encodeTag({ type: "end", checksum: 0 })]);
  bytes[bytes.length - 1] = -byteSum(bytes);
  return bytes;
}

function bodyFields(tag: Exclude<Tag, { type: "unknown" }>): ArrayLike<number>[] {
  switch (tag.type) {
    case "version":
      return [byte(tag.pnp), byte(tag.vendor)];
    case "logical-device":
      return [packId(tag.id), byte(tag.flags), byte(tag.vendorFlags)];
    case "compatible-id":
      return [packId(tag.id)];
    case "irq":
      return [word(maskOf(tag.lines)), byte(tag.flags)];
    case "dma":
      return [byte(maskOf(tag.channels)), byte(tag.flags)];
    case "start-dependent":
      return [byte(tag.priority)];
    case "end-dependent":
      return [];
    case "io":
      return [byte(tag.flags), word(tag.min), word(tag.max), byte(tag.align), byte(tag.size)];
    case "fixed-io":
      return [word(tag.start), byte(tag.size)];
    case "memory24":
      return [
        byte(tag.flags),
        word(tag.min / MEMORY24_UNIT),
        word(tag.max / MEMORY24_UNIT),
        word(tag.align),
        word(tag.size / MEMORY24_UNIT),
      ];
    case "memory32":
      return [byte(tag.flags), long(tag.min), long(tag.max), long(tag.align), long(tag.size)];
    case "fixed-memory32":
      return [byte(tag.flags), long(tag.start), long(tag.size)];
    case "name":
      return [encodeCharacters(tag.text)];
    case "small-vendor":
    case "large-vendor":
    case "unicode-name":
      return [tag.data];
    case "end":
      return [byte(tag.checksum)];
  }
}
