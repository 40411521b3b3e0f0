import { parseHexBytes } from "@plugbus/pnp-format";
import type { ChipWiring } from "../base/chip.js";
import { HardwareError } from "../base/errors.js";
import type { Drive } from "../media/drive.js";
import { ADDRESS_LENGTH, addressFromSerial } from "../network/ethernet.js";
import type { SoundBlasterSetup } from "../sound/sound-blaster.js";
import type { ChipOptions } from "./model.js";

function refuse(name: string, expected: string, value: unknown): never {
  const problem = `must be ${expected}, not ${JSON.stringify(value)}`;
  throw new HardwareError("EINVAL", `option ${name} ${problem}`);
}

export function hasId(ids: readonly string[], ...wanted: readonly string[]): boolean {
  return ids.some((id) => wanted.includes(id.toUpperCase()));
}

export function path(options: ChipOptions, name: string): string | undefined {
  const value = options[name];
  if (value === "") refuse(name, "the name of a file", value);
  return value === undefined ? undefined : String(value);
}

export function version<Version extends string>(
  options: ChipOptions,
  versions: readonly Version[],
  usual: Version,
): Version {
  const wanted = String(options.version ?? usual).toLowerCase();
  const found = versions.find((each) => each.toLowerCase() === wanted);
  return found ?? refuse("version", versions.join(" or "), options.version);
}

export function stationAddress(wiring: ChipWiring, { address }: ChipOptions): number[] {
  if (address === undefined) return addressFromSerial(wiring.serial);
  const bytes = parseHexBytes(String(address).replace(/[:-]/g, " "));
  if (bytes?.length === ADDRESS_LENGTH) return [...bytes];
  return refuse("address", 'six bytes such as "02:00:00:12:34:56"', address);
}

/** Puts the disk of the options `image` and `writable` into a drive. */
export function loadImage(
  drive: Drive<unknown>,
  wiring: ChipWiring,
  options: ChipOptions,
  suffix = "",
): void {
  const image = path(options, `image${suffix}`);
  const writable = options[`writable${suffix}`] === true;
  if (image === undefined && writable) {
    throw new HardwareError("EINVAL", `option writable${suffix} needs the option image${suffix}`);
  }
  if (image !== undefined && wiring.files) drive.insertFile(image, writable);
}

export function soundSetup(
  options: ChipOptions,
  usualVersion: string,
  [lowest, highest]: readonly [number, number],
): SoundBlasterSetup {
  const { version = usualVersion } = options;
  const [, major = "", minor = ""] = /^(\d)\.(\d\d)$/.exec(String(version)) ?? [];
  if (Number(major) < lowest || Number(major) > highest) {
    refuse("version", `from ${lowest}.00 to ${highest}.99, such as ${usualVersion}`, version);
  }
  return {
    version: Number(major + minor),
    wav: path(options, "wav"),
    input: path(options, "input"),
  };
}
