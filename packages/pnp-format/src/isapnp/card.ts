import { byteSum } from "../bytes.js";
import type { Fault } from "../faults.js";
import type { DeviceOptions } from "../resources.js";
import { compatibleIdsIn, nameIn } from "../tags/names.js";
import { readOptions } from "../tags/options.js";
import { readTags } from "../tags/stream.js";
import type { TagStream } from "../tags/stream.js";
import type { LocatedTag, Tag } from "../tags/tag.js";
import { hex } from "../text.js";
import { decodeIdentifier, IDENTIFIER_LENGTH, identifierChecksum } from "./identifier.js";
import type { Identifier } from "./identifier.js";

export interface LogicalDevice {
  /** Its own id, then the compatible ones. */
  readonly ids: readonly [string, ...string[]];
  /** Empty if it has none. It may hold control characters. */
  readonly name: string;
  readonly options: DeviceOptions;
  /** From its logical device tag up to the next. */
  readonly tags: readonly LocatedTag[];
}

export interface Card extends Identifier {
  /** Empty if it has none. It may hold control characters. */
  readonly name: string;
  /** Two BCD digits each; 0 without a version tag. */
  readonly pnpVersion: number;
  readonly vendorVersion: number;
  readonly devices: readonly LogicalDevice[];
  /** All the tags, those of the devices and the end tag included. */
  readonly tags: readonly LocatedTag[];
  /** The offset just past the last tag. What follows is never parsed. */
  readonly end: number;
  /** What the tags' bytes add up to, modulo 256: 0 on a healthy card. */
  readonly dataSum: number;
  /** In the order of their offsets. */
  readonly faults: readonly Fault[];
}

const LOWEST_PRIORITY = 2;

const CARD_LEVEL_TYPES: readonly Tag["type"][] = [
  "version",
  "name",
  "unicode-name",
  "small-vendor",
  "large-vendor",
  "end",
  "unknown",
];

/** Reads what a card serves (its identifier, then its tags) as Linux does. Never throws. */
export function readCard(rom: Uint8Array): Card {
  const stream = readTags(rom, IDENTIFIER_LENGTH);
  const cardTags: LocatedTag[] = [];
  const deviceGroups: { id: string; tags: LocatedTag[] }[] = [];
  for (const located of stream.tags) {
    if (located.tag.type === "logical-device") deviceGroups.push({ id: located.tag.id, tags: [] });
    if (located.tag.type !== "end") (deviceGroups.at(-1)?.tags ?? cardTags).push(located);
  }
  const devices = deviceGroups.map(({ id, tags }) => readDevice(id, tags));
  const ownTags = cardTags.map(({ tag }) => tag);
  const version = ownTags.findLast((tag) => tag.type === "version");
  const dataSum = byteSum(rom.subarray(IDENTIFIER_LENGTH, stream.end));
  const faults =
    rom.length < IDENTIFIER_LENGTH
      ? [tooShort(rom)]
      : [
          ...identifierFaults(rom),
          ...stream.faults,
          ...placementFaults(cardTags, devices),
          ...endFaults(stream, dataSum, devices),
        ];
  return {
    ...decodeIdentifier(rom),
    name: nameIn(ownTags),
    pnpVersion: version?.pnp ?? 0,
    vendorVersion: version?.vendor ?? 0,
    devices,
    tags: stream.tags,
    end: Math.min(stream.end, rom.length),
    dataSum,
    faults: faults.sort((a, b) => a.offset - b.offset),
  };
}

function readDevice(id: string, located: readonly LocatedTag[]): LogicalDevice {
  const tags = located.map(({ tag }) => tag);
  return {
    ids: [id, ...compatibleIdsIn(tags)],
    name: nameIn(tags),
    options: readOptions(tags),
    tags: located,
  };
}

function tooShort(rom: Uint8Array): Fault {
  const message = `the data stops after ${rom.length} of the identifier's ${IDENTIFIER_LENGTH} bytes`;
  return { code: "truncated", offset: rom.length, message };
}

function identifierFaults(rom: Uint8Array): Fault[] {
  const { checksum } = decodeIdentifier(rom);
  const expected = identifierChecksum(rom);
  if (checksum === expected) return [];
  const message = `the identifier checksum is ${hex(checksum, 2)}, but the id and serial number give ${hex(expected, 2)}`;
  return [{ code: "identifier-checksum", offset: IDENTIFIER_LENGTH - 1, message }];
}

function placementFaults(
  cardTags: readonly LocatedTag[],
  devices: readonly LogicalDevice[],
): Fault[] {
  const faults: Fault[] = [];
  for (const { tag, offset } of cardTags) {
    if (CARD_LEVEL_TYPES.includes(tag.type)) continue;
    const message = `${tag.type} tag before the first logical device`;
    faults.push({ code: "misplaced-tag", offset, message });
  }
  for (const { tag, offset } of devices.flatMap((device) => device.tags)) {
    if (tag.type === "version") {
      faults.push({ code: "misplaced-tag", offset, message: "version tag in a logical device" });
    } else if (tag.type === "start-dependent" && (tag.priority ?? 0) > LOWEST_PRIORITY) {
      const message = `invalid dependent option priority ${tag.priority ?? 0}`;
      faults.push({ code: "invalid-priority", offset, message });
    }
  }
  return faults;
}

function endFaults(stream: TagStream, dataSum: number, devices: readonly LogicalDevice[]): Fault[] {
  const last = stream.tags.at(-1);
  if (last?.tag.type !== "end") return [];
  const faults: Fault[] = [];
  if (devices.length === 0) {
    faults.push({ code: "no-devices", offset: last.offset, message: "there is no logical device" });
  }
  if (dataSum !== 0) {
    const { checksum } = last.tag;
    const message = `the resource data checksum is ${hex(checksum, 2)}, but the tags give ${hex((checksum - dataSum) & 0xff, 2)}`;
    faults.push({ code: "data-checksum", offset: last.end - 1, message });
  }
  return faults;
}
