import type { Tag } from "@plugbus/pnp-format";
import {
  codePages,
  converted,
  described,
  flag,
  hexBytes,
  integer,
  listOf,
  mapping,
  optionalKey,
  quoted,
  readInteger,
  scalar,
  text,
  word,
} from "@plugbus/text-input";
import type { CodePage, Reading, Schema } from "@plugbus/text-input";
import { DEVICE_WORDS } from "../flag-words.js";
import { IMAGE_LIMIT } from "../image.js";
import type { CardImage } from "../image.js";
import { nameTag } from "../names.js";
import { assemble } from "./assemble.js";
import { flagsSchema, nameSchema, pnpIdSchema, readVersion } from "./field-schemas.js";
import { resourcesSchema } from "./resources-schema.js";

export const USUAL_PNP_VERSION = 0x10;
export const NO_SERIAL = 0xffff_ffff;

function readFormatVersion(written: string): Reading<1> {
  if (written === "1") return { value: 1 };
  return { problem: `card format ${quoted(written)} is not known; this program reads version 1` };
}

/** pnpdump and isapnp.conf write the serial number of a card that has none as -1. */
function readSerial(written: string): Reading<number> {
  const reading = written === "-1" ? { value: NO_SERIAL } : readInteger(written);
  if ("problem" in reading || reading.value <= NO_SERIAL) return reading;
  return { problem: `a serial number has 32 bits, and ${quoted(written)} needs more` };
}

function readPnpVersion(written: string): Reading<number | "none"> {
  return written === "none" ? { value: written } : readVersion(written);
}

function deviceSchema(): Schema<Tag[]> {
  const device = mapping({
    id: described("The logical device's own id", pnpIdSchema()),
    compatible: optionalKey("Ids of devices whose drivers also work", () => listOf(pnpIdSchema())),
    name: optionalKey("What people call it", nameSchema),
    flags: optionalKey("boot, range-check", () => flagsSchema(DEVICE_WORDS)),
    vendorFlags: optionalKey("Which of registers 0x38-0x3f it has", () => integer(0, 0xff)),
    resources: optionalKey("What it needs, in the order of its registers", resourcesSchema),
  });
  return converted(device, ({ id, compatible = [], name, flags = 0, vendorFlags, resources }) => {
    const tags: Tag[] = [
      { type: "logical-device", id, flags, ...(vendorFlags !== undefined && { vendorFlags }) },
      ...compatible.map((id): Tag => ({ type: "compatible-id", id })),
      ...(name ? [name] : []),
      ...(resources ?? []),
    ];
    return { value: tags };
  });
}

/** Card YAML, read as the image that it describes. `encoding` is the default for that key. */
export function cardSchema(encoding?: CodePage): Schema<CardImage> {
  const card = mapping({
    version: optionalKey("The version of this format", () => scalar("1", readFormatVersion, [1])),
    id: described("The card's id, such as CTL0042", pnpIdSchema()),
    serial: optionalKey("Tells two cards of one id apart", () => scalar("a number", readSerial)),
    name: optionalKey("What people call it", nameSchema),
    encoding: optionalKey("The code page of the card's names", () => word(codePages)),
    pnpVersion: optionalKey("1.0, or none for no version tag", () =>
      scalar("a version", readPnpVersion),
    ),
    vendorVersion: optionalKey("The maker's revision", () => scalar("a version", readVersion)),
    tags: optionalKey("Further tags ahead of the first device", resourcesSchema),
    devices: described("The logical devices, from number 0", listOf(deviceSchema())),
    endTag: optionalKey("false for a damaged image that has none", flag),
    header: optionalKey("Bytes that the chip reads ahead of the identifier", hexBytes),
    firmware: optionalKey("Bytes after the end tag that a Crystal header counts", hexBytes),
    trailer: optionalKey("Other bytes after the end tag", hexBytes),
    size: optionalKey("The size of the EEPROM in bytes", () => integer(0, IMAGE_LIMIT)),
    fill: optionalKey("The bytes that repeat up to that size", hexBytes),
    swapped: optionalKey("Write the two bytes of each word the other way round", flag),
    keepUntilEdited: optionalKey("The wrong checksums of a dump; any edit puts them right", () =>
      mapping({
        fingerprint: described("Recognises the unedited image", text()),
        identifierChecksum: optionalKey("The last byte of the identifier", () => integer(0, 0xff)),
        dataChecksum: optionalKey("The byte in the end tag", () => integer(0, 0xff)),
        headerCount: optionalKey("The count in a Crystal header", () => integer(0, 0xffff)),
      }),
    ),
  });
  return converted(card, (written): Reading<CardImage> => {
    const { pnpVersion: pnp = USUAL_PNP_VERSION, vendorVersion: vendor = 0, name } = written;
    const version: Tag[] = pnp === "none" ? [] : [{ type: "version", pnp, vendor }];
    const tags: Tag[] = [];
    for (const tag of [version, name ?? [], written.tags ?? [], written.devices.flat()].flat()) {
      const reading =
        tag.type === "name" ? nameTag(tag.text, written.encoding ?? encoding) : { value: tag };
      if ("problem" in reading) return reading;
      tags.push(reading.value);
    }
    const bytes = assemble({
      ...written,
      serial: written.serial ?? NO_SERIAL,
      tags,
      endTag: written.endTag ?? true,
    });
    if ("problem" in bytes) return bytes;
    const headerLength = written.header?.length ?? 0;
    return { value: { bytes: bytes.value, headerLength, swapped: written.swapped ?? false } };
  });
}
