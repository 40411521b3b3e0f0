import { bitsOf, encodeTag, hex, hexBytes, hexDigits } from "@plugbus/pnp-format";
import type { Identifier, Tag } from "@plugbus/pnp-format";
import { comment } from "../conf/statements.js";
import { NO_SERIAL } from "../text/identity.js";
import { upperHexDigits } from "../text/words.js";

export type DeviceTag = Extract<Tag, { type: "logical-device" }>;

const RANGE_CHECK_BIT = 1;
const LARGE_HEADER_LENGTH = 3;
const PRIORITIES = ["preferred", "acceptable", "functional"];

export function vendorLine({ id, serial, checksum }: Identifier): string {
  const number = serial === NO_SERIAL ? "No Serial Number (-1)" : `Serial Number ${serial}`;
  return comment(`Vendor Id ${id}, ${number}, checksum 0x${upperHexDigits(checksum, 2)}.`);
}

export function hasRangeCheck({ flags }: DeviceTag): boolean {
  return bitsOf(flags).includes(RANGE_CHECK_BIT);
}

export function deviceAbilities({ flags, vendorFlags = 0 }: DeviceTag): string[] {
  const standard = bitsOf(flags).map((bit) => {
    if (bit === 0) return "Device capable of taking part in boot process";
    if (bit === RANGE_CHECK_BIT) return "Device supports I/O range check register";
    return `Device supports reserved register @ ${hex(0x30 + bit)}`;
  });
  const vendor = bitsOf(vendorFlags).map(
    (bit) => `Device supports vendor reserved register @ ${hex(0x38 + bit)}`,
  );
  return [...standard, ...vendor];
}

/** The text of a string tag, up to any NUL. */
export function stringOf(tag: Tag): string | undefined {
  if (tag.type === "name") return tag.text.split("\0")[0];
  if (tag.type !== "unicode-name") return undefined;
  // Two bytes of country code come first.
  const units = [];
  for (let at = 2; at + 1 < tag.data.length; at += 2) {
    units.push(String.fromCharCode((tag.data[at] ?? 0) | ((tag.data[at + 1] ?? 0) << 8)));
  }
  return units.join("").split("\0")[0];
}

/** The one line that states a tag which asks for no resource. */
export function factOf(tag: Tag): string | undefined {
  switch (tag.type) {
    case "version": {
      const vendor = `${hexDigits(tag.vendor >> 4)}.${hexDigits(tag.vendor & 0xf)}`;
      return `Version ${tag.pnp >> 4}.${tag.pnp & 0xf}, Vendor version ${vendor}`;
    }
    case "compatible-id":
      return `Compatible device id ${tag.id}`;
    case "name":
      return `ANSI string -->${stringOf(tag) ?? ""}<--`;
    case "unicode-name":
      return `UNICODE string -->${stringOf(tag) ?? ""}<--`;
    case "start-dependent":
      return `Start dependent functions: priority ${PRIORITIES[tag.priority ?? 1] ?? "INVALID"}`;
    case "end-dependent":
      return "End dependent functions";
    case "small-vendor":
      return `Vendor defined tag:  ${hexBytes(encodeTag(tag))}`;
    case "large-vendor": {
      const bytes = encodeTag(tag);
      return `Vendor defined tag:  ${hexBytes([...bytes.subarray(0, 1), ...bytes.subarray(LARGE_HEADER_LENGTH)])}`;
    }
    case "unknown":
      return `Unknown tag ${hexBytes(tag.bytes)}`;
    default:
      return undefined;
  }
}
