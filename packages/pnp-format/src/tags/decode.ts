import { bitsOf, readNumber } from "../bytes.js";
import { unpackPnpId } from "../ids.js";
import { decodeCharacters } from "./characters.js";
import { headerLength, LAYOUTS, MEMORY24_UNIT, typeOfFirstByte } from "./tag.js";
import type { KnownTagType, Tag } from "./tag.js";

/** Decodes the bytes of exactly one tag, header included. */
export function decodeTag(bytes: Uint8Array): Tag {
  const first = bytes[0] ?? 0;
  const type = typeOfFirstByte(first);
  const body = bytes.subarray(headerLength(first));
  if (type === undefined || LAYOUTS[type].lengths?.includes(body.length) === false) {
    return { type: "unknown", bytes: Uint8Array.from(bytes) };
  }
  return decodeBody(type, body);
}

function decodeBody(type: KnownTagType, body: Uint8Array): Tag {
  const byte = (at: number): number => readNumber(body, at, 1);
  const word = (at: number): number => readNumber(body, at, 2);
  const long = (at: number): number => readNumber(body, at, 4);
  switch (type) {
    case "version":
      return { type, pnp: byte(0), vendor: byte(1) };
    case "logical-device":
      return {
        type,
        id: unpackPnpId(body),
        flags: byte(4),
        ...(body.length > 5 && { vendorFlags: byte(5) }),
      };
    case "compatible-id":
      return { type, id: unpackPnpId(body) };
    case "irq":
      return { type, lines: bitsOf(word(0)), ...(body.length > 2 && { flags: byte(2) }) };
    case "dma":
      return { type, channels: bitsOf(byte(0)), flags: byte(1) };
    case "start-dependent":
      return body.length > 0 ? { type, priority: byte(0) } : { type };
    case "end-dependent":
      return { type };
    case "io":
      return { type, flags: byte(0), min: word(1), max: word(3), align: byte(5), size: byte(6) };
    case "fixed-io":
      return { type, start: word(0), size: byte(2) };
    case "memory24":
      return {
        type,
        flags: byte(0),
        min: word(1) * MEMORY24_UNIT,
        max: word(3) * MEMORY24_UNIT,
        align: word(5),
        size: word(7) * MEMORY24_UNIT,
      };
    case "memory32":
      return { type, flags: byte(0), min: long(1), max: long(5), align: long(9), size: long(13) };
    case "fixed-memory32":
      return { type, flags: byte(0), start: long(1), size: long(5) };
    case "name":
      return { type, text: decodeCharacters(body) };
    case "small-vendor":
    case "large-vendor":
    case "unicode-name":
      return { type, data: Uint8Array.from(body) };
    case "end":
      return { type, checksum: byte(0) };
  }
}
