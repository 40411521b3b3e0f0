import { readNumber } from "../bytes.js";
import type { Fault } from "../faults.js";
import { hex } from "../text.js";
import { decodeTag } from "./decode.js";
import { headerLength, LARGE_TAG, LAYOUTS, SMALL_LENGTH_MASK, typeOfFirstByte } from "./tag.js";
import type { LocatedTag } from "./tag.js";

export interface TagStream {
  /** Every whole tag, the end tag included. */
  readonly tags: readonly LocatedTag[];
  /** The offset just past the last of them. */
  readonly end: number;
  /** Whether an end tag was reached. */
  readonly closed: boolean;
  readonly faults: readonly Fault[];
}

/** The length of the tag at `offset`, header included. Undefined for what a blank ROM reads. */
function tagLength(bytes: ArrayLike<number>, offset: number): number | undefined {
  const first = bytes[offset] ?? 0;
  const body = first & LARGE_TAG ? readNumber(bytes, offset + 1, 2) : first & SMALL_LENGTH_MASK;
  const blank = first === 0 || (first === 0xff && body === 0xffff);
  return blank ? undefined : headerLength(first) + body;
}

/** Splits and decodes tags up to the first end tag. It stops early where no tag can be read. */
export function readTags(bytes: Uint8Array, start = 0): TagStream {
  const tags: LocatedTag[] = [];
  const faults: Fault[] = [];
  let offset = start;
  for (;;) {
    const first = bytes[offset];
    const length = tagLength(bytes, offset);
    if (first === undefined || length === undefined || offset + length > bytes.length) {
      faults.push(whyNoTag(first, length, offset, bytes.length));
      return { tags, end: offset, closed: false, faults };
    }
    const end = offset + length;
    const tag = decodeTag(bytes.subarray(offset, end));
    tags.push({ tag, offset, end });
    if (tag.type === "unknown") faults.push(whyUnknown(first, length, offset));
    if (typeOfFirstByte(first) === "end") return { tags, end, closed: true, faults };
    offset = end;
  }
}

function whyNoTag(
  first: number | undefined,
  length: number | undefined,
  offset: number,
  available: number,
): Fault {
  if (first === undefined) {
    return { code: "missing-end-tag", offset, message: "the data stops without an end tag" };
  }
  if (length === undefined) {
    const message = `${hex(first, 2)} starts no tag, and there has been no end tag`;
    return { code: "invalid-tag", offset, message };
  }
  const message = `tag ${hex(first, 2)} needs ${length} bytes, but the data stops after ${available - offset}`;
  return { code: "truncated", offset, message };
}

function whyUnknown(first: number, length: number, offset: number): Fault {
  const type = typeOfFirstByte(first);
  const size = length - headerLength(first);
  if (type === undefined) {
    return { code: "unknown-tag", offset, message: `unknown tag ${hex(first, 2)}, size ${size}` };
  }
  const message = `${type} tag of size ${size}; it should be ${LAYOUTS[type].lengths?.join(" or ") ?? ""}`;
  return { code: "tag-length", offset, message };
}

/**
 * Takes one tag stream from a source that gives a byte at a time, such as a card's resource data
 * register, and reads nothing beyond it. It stops where {@link readTags} would, or at `limit` bytes.
 * `next` is told how many bytes are certain to be taken, its own included, so that it can read ahead.
 */
export function pullTags(next: (needed: number) => number, limit = 0x10000): Uint8Array {
  const bytes: number[] = [];
  const pullTo = (end: number, following = 0): void => {
    const certainEnd = Math.min(end + following, limit);
    while (bytes.length < Math.min(end, limit)) bytes.push(next(certainEnd - bytes.length));
  };
  while (bytes.length < limit) {
    const offset = bytes.length;
    const first = next(1);
    bytes.push(first);
    pullTo(offset + headerLength(first));
    const length = tagLength(bytes, offset);
    if (length === undefined) break;
    const isLast = typeOfFirstByte(first) === "end";
    pullTo(offset + length, isLast ? 0 : 1);
    if (isLast) break;
  }
  return Uint8Array.from(bytes);
}
