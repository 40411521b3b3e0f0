// Telling what a dropped file is.
import { checkImage, loadDevices, romOf, type LoadedImage } from "@plugbus/card-image";
import { IDENTIFIER_LENGTH, identifierChecksum, readCard } from "@plugbus/pnp-format";
import { decodeText, InputError, inputLimits } from "@plugbus/text-input";
import { unzipSync, type UnzipFileInfo } from "fflate";
import { MOST_BYTES } from "./code.js";
import { baseName } from "./project.js";

export interface DroppedFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

const MACHINE_KEY =
  /(?:^|[{,])\s*["']?(?:isapnp|isa|board|onboard|pci|eisa|pnpbios|acpi|reserved|cmdline|drivers|isapnpConf)["']?\s*:/m;
const VERSION_1_0 = 0x10;
const CONF_COMMAND = /^[ \t]*\((?:READPORT|ISOLATE|CONFIGURE)\b/m;
/** Folders, and what file managers add to an archive. */
const NOT_CONTENT = /(?:^|\/)(?:\.[^/]*)?$/;

export function isCodeFile({ name }: DroppedFile): boolean {
  return /\.m?[jt]s$/i.test(name);
}

/** The smallest floppy holds 160 KiB, which is far more than any card's EEPROM. */
export function isDiskImage({ name, size }: { name: string; size: number }): boolean {
  return /\.(?:img|ima|dsk|vfd|flp|hdd)$/i.test(name) && size >= 160 * 1024;
}

export function isModelsFile({ bytes }: DroppedFile): boolean {
  const text = decodeText(bytes);
  const keys = Array.from(text.matchAll(/^["']?(\w+)["']?\s*:/gm), ([, key]) => key);
  return keys.includes("models") && keys.every((key) => key === "models" || key === "version");
}

/** Card YAML has `version` and `name` too, but also an `id`. */
export function isDescription({ name, bytes }: DroppedFile): boolean {
  const text = decodeText(bytes);
  if (text.includes("\0") || isModelsFile({ name, bytes })) return false;
  const isCard = /^(?:\{\s*)?["']?(?:id|devices)["']?\s*:/m.test(text);
  if (isCard) return false;
  if (MACHINE_KEY.test(text)) return true;
  return /\.(?:ya?ml|json)$/i.test(name) && !/["']?\bid["']?\s*:/.test(text);
}

/** Any bytes load as a damaged image, but a damaged card still shows one of these signs. */
function resemblesCard(image: LoadedImage): boolean {
  const rom = romOf(image);
  const { tags, devices } = readCard(rom);
  return (
    identifierChecksum(rom) === rom[IDENTIFIER_LENGTH - 1] ||
    tags[0]?.tag.type === "version" ||
    // The version's value outlives damage to its tag.
    (devices.length > 0 && rom[IDENTIFIER_LENGTH + 1] === VERSION_1_0)
  );
}

type Devices = ReturnType<typeof loadDevices>;

function load({ name, bytes }: DroppedFile): Devices {
  try {
    return loadDevices(bytes, { file: name });
  } catch (error) {
    const text = decodeText(bytes);
    // pnpdump's output has these commands too, and there the reader's own message is the right one.
    if (!CONF_COMMAND.test(text) || /serial identifier/i.test(text)) throw error;
    const message = `an isapnp.conf holds no cards; to apply it, add "isapnpConf: ${name}" to the YAML and drop it again`;
    throw new InputError({ file: name, message });
  }
}

/** The cards and the mainboard's devices in a dump or a listing. Throws an `InputError` for none. */
export function devicesIn(file: DroppedFile): Devices {
  const devices = load(file);
  const [image] = devices.cards;
  if (!image && devices.firmware.length === 0) {
    throw new InputError({ file: file.name, message: "it lists no devices" });
  }
  if (image?.format !== "raw" || resemblesCard(image)) return devices;
  const blank = checkImage(image).find(({ code }) => code === "blank");
  const message = blank?.message ?? "nothing in this file looks like a card's EEPROM";
  throw new InputError({ file: file.name, message });
}

function checkSize(file: string, size: number): void {
  if (size <= inputLimits.fileSize) return;
  throw new InputError({ file, message: "larger than the limit of 1 MiB" });
}

/** The files in a zip archive, such as an exported description, or else the file itself. */
export function unpack(file: DroppedFile): DroppedFile[] {
  checkSize(file.name, file.bytes.length);
  if (!/\.zip$/i.test(file.name)) return [file];
  const refusal = (message: string): InputError => new InputError({ file: file.name, message });
  const contents = (filter: (entry: UnzipFileInfo) => boolean): [string, Uint8Array][] => {
    try {
      return Object.entries(unzipSync(file.bytes, { filter }));
    } catch {
      throw refusal("this archive is damaged or cut short");
    }
  };

  // The sizes are checked before anything is inflated.
  const listed: UnzipFileInfo[] = [];
  contents((entry) => {
    if (!NOT_CONTENT.test(entry.name)) listed.push(entry);
    return false;
  });
  if (listed.length === 0) throw refusal("this archive has no files");
  const sizeOf = ({ size, originalSize }: UnzipFileInfo): number => Math.max(size, originalSize);
  for (const entry of listed) checkSize(entry.name, sizeOf(entry));
  const total = listed.reduce((sum, entry) => sum + sizeOf(entry), 0);
  if (total > MOST_BYTES) throw refusal("this archive holds more than a machine may");

  const files = contents(({ name }) => !NOT_CONTENT.test(name));
  return files.map(([path, bytes]) => ({ name: baseName(path), bytes }));
}
