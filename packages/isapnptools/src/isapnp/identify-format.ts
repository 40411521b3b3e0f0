import { hexDigits, printable, printableLines } from "@plugbus/pnp-format";
import { formatSerial } from "../text/identity.js";
import type { CardIdentity } from "../text/identity.js";

export const DEFAULT_IDENTIFY_FORMAT =
  "Board %b has Identity %8 %7 %6 %5 %4 %3 %2 %1 %0:  %v Serial No %s [checksum %8]\\n";

export function fillIdentifyFormat(
  template: string,
  { csn, id, serial }: CardIdentity & { readonly csn: number },
  identifier: Uint8Array,
): string {
  const fields = new Map([
    ["%b", `${csn}`],
    ["%v", printable(id)],
    ["%s", formatSerial(serial)],
    ["\\n", "\n"],
    ["\\t", "\t"],
    ...Array.from(identifier, (byte, at) => [`%${at}`, hexDigits(byte, 2)] as const),
  ]);
  const filled = template.replace(/[%\\].?/gs, (field) => fields.get(field) ?? field.slice(1));
  return printableLines(filled);
}
