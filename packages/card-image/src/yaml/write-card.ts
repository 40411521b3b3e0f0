import { hex, IDENTIFIER_LENGTH, readCard } from "@plugbus/pnp-format";
import type { Card, Tag } from "@plugbus/pnp-format";
import type { CodePage } from "@plugbus/text-input";
import { DEVICE_WORDS, wordsOfFlags } from "../flag-words.js";
import {
  COUNTED_FROM,
  countedEnd,
  headerName,
  headerOf,
  wrongHeaderChecksums,
} from "../headers.js";
import { romOf } from "../image.js";
import type { CardImage } from "../image.js";
import { nameInCodePage } from "../names.js";
import { ERASED, fingerprintOf } from "./assemble.js";
import { NO_SERIAL, USUAL_PNP_VERSION } from "./card-schema.js";
import { writeResources } from "./write-resources.js";
import {
  indent,
  writeBytes,
  writeFields,
  writeItems,
  writeList,
  writeText,
  writeVersion,
} from "./write-values.js";

// Real cards have about a hundred tags. Garbage can have so many that their YAML would pass the
// reader's limits, so those beyond this many are kept as plain bytes.
const MOST_TAGS = 2000;
const SHORTEST_FILL = 4;

function readAtMostTags(rom: Uint8Array): Card {
  const card = readCard(rom);
  const firstExtra = card.tags[MOST_TAGS];
  return firstExtra ? readCard(rom.subarray(0, firstExtra.offset)) : card;
}

/** Removes the first of the tags if it has this type, and returns it. */
function take<Type extends Tag["type"]>(
  tags: Tag[],
  type: Type,
): Extract<Tag, { type: Type }> | undefined {
  return tags[0]?.type === type ? (tags.shift() as Extract<Tag, { type: Type }>) : undefined;
}

function writeIdentity(card: Card): string[] {
  const firstDevice = card.devices[0]?.tags[0]?.offset ?? Infinity;
  const tags = card.tags
    .filter(({ tag, offset }) => offset < firstDevice && tag.type !== "end")
    .map(({ tag }) => tag);
  const version = take(tags, "version");
  const name = take(tags, "name");
  const pnpVersion = version ? writeVersion(version.pnp) : "none";
  return [
    ...writeFields({
      id: writeText(card.id),
      serial: card.serial === NO_SERIAL ? undefined : hex(card.serial, 8),
      name: name && writeText(name.text),
      pnpVersion: version?.pnp === USUAL_PNP_VERSION ? undefined : pnpVersion,
      vendorVersion: version?.vendor ? writeVersion(version.vendor) : undefined,
    }),
    ...writeResources("tags", tags),
  ];
}

function writeDevice({ ids: [id], tags: located }: Card["devices"][number]): string[] {
  const tags = located.map(({ tag }) => tag);
  const { flags = 0, vendorFlags } = take(tags, "logical-device") ?? {};
  const compatible: string[] = [];
  for (let tag; (tag = take(tags, "compatible-id"));) compatible.push(writeText(tag.id));
  const name = take(tags, "name");
  return [
    ...writeFields({
      id: writeText(id),
      compatible: compatible.length > 0 ? writeList(compatible) : undefined,
      name: name && writeText(name.text),
      flags: flags ? writeList(wordsOfFlags(flags, DEVICE_WORDS)) : undefined,
      vendorFlags: vendorFlags === undefined ? undefined : hex(vendorFlags, 2),
    }),
    ...writeResources("resources", tags),
  ];
}

/** Where the bytes start to repeat up to their end, and the one or two bytes that do. */
function findFill(tail: Uint8Array): { start: number; fill: Uint8Array } | undefined {
  for (const period of [1, 2]) {
    let start = tail.length - period;
    while (start > 0 && tail[start - 1] === tail[start - 1 + period]) start--;
    if (start >= 0 && tail.length - start >= SHORTEST_FILL) {
      return { start, fill: tail.subarray(start, start + period) };
    }
  }
  return undefined;
}

function writePadding(tail: Uint8Array, size: number): string[] {
  const { start = tail.length, fill } = findFill(tail) ?? {};
  const fillsAnEeprom = tail.length > 0 && Number.isInteger(Math.log2(size));
  return [
    ...(start > 0 ? writeBytes("trailer", tail.subarray(0, start)) : []),
    ...(fill || fillsAnEeprom ? [`size: ${size}`] : []),
    ...(fill?.some((byte) => byte !== ERASED) ? writeBytes("fill", fill) : []),
  ];
}

function writeKeptFaults(image: CardImage, card: Card, wrongCount: number | undefined): string[] {
  const storedAt = (code: string): string | undefined => {
    const fault = card.faults.find((found) => found.code === code);
    return fault && hex(romOf(image)[fault.offset] ?? 0, 2);
  };
  const faults = writeFields({
    identifierChecksum: storedAt("identifier-checksum"),
    dataChecksum: storedAt("data-checksum"),
    headerCount: wrongCount,
  });
  // A wrong checksum in the header stands under `header` as it is, and needs only the fingerprint.
  if (faults.length === 0 && wrongHeaderChecksums(image).length === 0) return [];
  return [
    "# These values are wrong. They are kept while nothing else changes; any edit puts them right.",
    "keepUntilEdited:",
    ...indent([...faults, `fingerprint: "${fingerprintOf(image.bytes)}"`]),
  ];
}

/** Everything that is in the image but is not the card's identity or tags. */
function writeSurroundings(image: CardImage, card: Card): string[] {
  const { bytes, headerLength } = image;
  const tagsEnd = headerLength + card.end;
  const counted = countedEnd(image) ?? tagsEnd;
  const countFits = counted >= tagsEnd && counted <= bytes.length;
  const firmwareEnd = countFits ? counted : tagsEnd;
  const header = headerName(image);
  return [
    ...(card.tags.at(-1)?.tag.type === "end" ? [] : ["endTag: false"]),
    ...(header ? [`# ${header}`, ...writeBytes("header", headerOf(image))] : []),
    ...(firmwareEnd > tagsEnd ? writeBytes("firmware", bytes.subarray(tagsEnd, firmwareEnd)) : []),
    ...writePadding(bytes.subarray(firmwareEnd), bytes.length),
    ...(image.swapped ? ["swapped: true"] : []),
    ...writeKeptFaults(image, card, countFits ? undefined : counted - COUNTED_FROM),
  ];
}

function withNamesIn(card: Card, encoding: CodePage): Card {
  const recoded = (tags: Card["tags"]): Card["tags"] =>
    tags.map(({ tag, ...place }) => ({
      ...place,
      tag: tag.type === "name" ? { ...tag, text: nameInCodePage(tag.text, encoding) } : tag,
    }));
  const devices = card.devices.map((device) => ({ ...device, tags: recoded(device.tags) }));
  return { ...card, tags: recoded(card.tags), devices };
}

/**
 * Card YAML that builds back to exactly this image, which must hold at least an identifier.
 * `encoding` is the code page in which to read the card's names, if it is not Windows-1252.
 */
export function imageToYaml(
  image: CardImage,
  { encoding }: { encoding?: CodePage | undefined } = {},
): string {
  const rom = romOf(image);
  if (rom.length < IDENTIFIER_LENGTH) throw new RangeError("the image has no whole identifier");
  const card = encoding ? withNamesIn(readAtMostTags(rom), encoding) : readAtMostTags(rom);
  const devices = writeItems("devices", card.devices.map(writeDevice));
  const lines = [
    "version: 1",
    ...writeFields({ encoding }),
    ...writeIdentity(card),
    ...(devices.length > 0 ? devices : ["devices: []"]),
    ...writeSurroundings(image, card),
  ];
  return `${lines.join("\n")}\n`;
}
