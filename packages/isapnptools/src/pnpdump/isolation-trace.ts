import type { IsolationBit } from "@plugbus/isapnp-protocol";
import {
  hexBytes,
  hexDigits,
  IDENTIFIER_LENGTH,
  identifierChecksum,
  IsaPnpValue,
} from "@plugbus/pnp-format";

const CHECKSUM_AT = IDENTIFIER_LENGTH - 1;

/** The lines of --debug-isolate for one round: both reads of each bit, and each finished byte. */
export function traceIsolation(
  bits: readonly IsolationBit[],
  identifier: Uint8Array = new Uint8Array(IDENTIFIER_LENGTH),
): string[] {
  const lines: string[] = [];
  let isGoodAddress = false;
  for (const { index, reads, value } of bits) {
    const at = index >> 3;
    const isChecksum = at === CHECKSUM_AT;
    if (index % 8 === 0) {
      const computed = hexDigits(identifierChecksum(identifier), 2);
      lines.push(isChecksum ? `# computed csum is ${computed}` : "");
    }
    if (reads[0] === IsaPnpValue.isolationFirst) isGoodAddress = value === 1;
    const byte = hexDigits(identifier[at] ?? 0, 2);
    const ending = isChecksum ? ` *** csum *** ${byte}` : ` *** ${byte} `;
    const bit = `bit ${value ? "80" : "00"}, goodaddress ${Number(isGoodAddress)}`;
    lines.push(`# ${hexBytes(reads)} - ${bit}${index % 8 === 7 ? ending : ""}`);
  }
  return lines;
}
