import { descriptorOfTag, hex, hexBytes, printable, readCard } from "@plugbus/pnp-format";
import type { Card, LocatedTag, LogicalDevice, Tag } from "@plugbus/pnp-format";
import { headerName, headerOf } from "../headers.js";
import { romOf } from "../image.js";
import type { CardImage } from "../image.js";
import { align } from "./align.js";
import { describeDescriptor, describePriority, describeTag } from "./describe.js";

/** One thing that the images say differently. A side that lacks the thing is undefined. */
export interface ImageDifference {
  /** Such as "card" or "device 0 (CTL0031), set 1". */
  readonly place: string;
  readonly before: string | undefined;
  readonly after: string | undefined;
  /** False for what leaves the card's description alone: padding, byte order, tag forms, checksums. */
  readonly significant: boolean;
}

const byText = (text: string): string => text;

function compareLists(
  place: string,
  before: readonly string[],
  after: readonly string[],
  significant = true,
): ImageDifference[] {
  return align(before, after, byText)
    .filter(([a, b]) => a !== b)
    .map(([a, b]) => ({ place, before: a, after: b, significant }));
}

/** Padding after a name is no part of it. */
function trimmed(tag: Tag): Tag {
  return tag.type === "name" ? { ...tag, text: (tag.text.split("\0")[0] ?? "").trimEnd() } : tag;
}

/** What the tags say besides resource options, in an order that does not depend on theirs. */
function facts(located: readonly LocatedTag[]): string[] {
  return located
    .map(({ tag }) => tag)
    .filter((tag) => !descriptorOfTag(tag) && !/^end|dependent$/.test(tag.type))
    .sort((a, b) => a.type.localeCompare(b.type, "en"))
    .map((tag) => describeTag(trimmed(tag)));
}

function cardFacts(card: Card): string[] {
  const firstDevice = card.devices[0]?.tags[0]?.offset ?? Infinity;
  return [
    `id ${printable(card.id)}`,
    `serial number ${hex(card.serial, 8)}`,
    ...facts(card.tags.filter(({ offset }) => offset < firstDevice)),
  ];
}

interface Outline {
  readonly number: number;
  readonly id: string;
  readonly lines: string[];
  readonly sets: { readonly number: number; readonly lines: string[] }[];
}

function outline({ ids, tags, options }: LogicalDevice, number: number): Outline {
  const lines = facts(tags);
  const sets = options.priorities.map((priority, set) => ({
    number: set,
    lines: [describePriority(priority)],
  }));
  // Only the order within a kind matters: it decides which register takes which value.
  const entries = options.entries.toSorted((a, b) =>
    a.descriptor.kind.localeCompare(b.descriptor.kind, "en"),
  );
  for (const { descriptor, set } of entries) {
    (set === null ? lines : sets[set]?.lines)?.push(describeDescriptor(descriptor));
  }
  return { number, id: printable(ids[0]), lines, sets };
}

function compareDevices(
  before: Outline | undefined,
  after: Outline | undefined,
): ImageDifference[] {
  const { number = 0, id = "" } = before ?? after ?? {};
  const place = `device ${number} (${id})`;
  if (!before || !after) {
    const whole = (device: Outline | undefined): string[] => (device ? ["the whole device"] : []);
    return compareLists(place, whole(before), whole(after));
  }
  const sets = align(before.sets, after.sets, ({ lines }) => lines.join()).flatMap(([a, b]) =>
    compareLists(`${place}, set ${(a ?? b)?.number ?? 0}`, a?.lines ?? [], b?.lines ?? []),
  );
  return [...compareLists(place, before.lines, after.lines), ...sets];
}

function storageFacts(image: CardImage, card: Card): string[] {
  const state = (code: string): string =>
    card.faults.some((fault) => fault.code === code) ? "wrong" : "right";
  return [
    headerName(image) ?? "no vendor header",
    image.swapped ? "byte pairs swapped" : "byte pairs in order",
    `identifier checksum ${state("identifier-checksum")}`,
    `resource data checksum ${state("data-checksum")}`,
    `${romOf(image).length - card.end} bytes after the tags`,
  ];
}

function firstDifferingByte(place: string, a: Uint8Array, b: Uint8Array): ImageDifference[] {
  const at = (a.length > b.length ? a : b).findIndex((_, index) => a[index] !== b[index]);
  if (at < 0) return [];
  const show = (bytes: Uint8Array): string =>
    `from byte ${at}: ${hexBytes(bytes.subarray(at, at + 8))}`;
  return [{ place, before: show(a), after: show(b), significant: false }];
}

/** Compares two images by what they say. The list is empty only if their bytes are the same. */
export function diffImages(before: CardImage, after: CardImage): ImageDifference[] {
  const [a, b] = [readCard(romOf(before)), readCard(romOf(after))];
  const devices = align(a.devices.map(outline), b.devices.map(outline), ({ id }) => id);
  // A header holds wiring and addresses, but a dump that lacks one says nothing against it.
  const headers =
    before.headerLength > 0 && after.headerLength > 0
      ? compareLists("vendor header", [hexBytes(headerOf(before))], [hexBytes(headerOf(after))])
      : [];
  const differences = [
    ...compareLists("card", cardFacts(a), cardFacts(b)),
    ...devices.flatMap(([first, second]) => compareDevices(first, second)),
    ...headers,
    ...compareLists("storage", storageFacts(before, a), storageFacts(after, b), false),
  ];
  if (differences.length > 0) return differences;
  return firstDifferingByte("tag forms or padding", before.bytes, after.bytes);
}
