import { byteSum, hex, parseHexBytes } from "@plugbus/pnp-format";
import { InputError } from "@plugbus/text-input";
import { IMAGE_LIMIT } from "../image.js";

const RecordType = { data: 0, end: 1, segment: 2, linear: 4, last: 5 } as const;
const OVERHEAD = 5;

export function isIntelHex(text: string): boolean {
  return /^[ \t]*:[\da-f]{10}/im.test(text);
}

/** The bytes from the lowest address to the highest. Gaps read as an erased EEPROM does. */
export function readIntelHex(text: string, file: string): Uint8Array {
  const records: { address: number; data: Uint8Array }[] = [];
  let base = 0;
  for (const [index, line] of text.split("\n").entries()) {
    const written = line.trim();
    if (!written.startsWith(":")) continue;
    const refuse = (message: string): never => {
      throw new InputError({ file, line: index + 1, message: `Intel HEX: ${message}` });
    };
    const record = parseHexBytes(written.slice(1)) ?? refuse("expected pairs of hex digits");
    const [length = 0, high = 0, low = 0, type = 0, first = 0, second = 0] = record;
    if (record.length !== length + OVERHEAD) {
      refuse(`the record should have ${length + OVERHEAD} bytes, and has ${record.length}`);
    }
    if (byteSum(record) !== 0) refuse("the record's checksum is wrong; was it edited or cut?");
    if (type > RecordType.last) refuse(`unknown record type ${hex(type, 2)}`);
    if (type === RecordType.end) break;
    if (type === RecordType.segment) base = (first * 256 + second) * 0x10;
    if (type === RecordType.linear) base = (first * 256 + second) * 0x10000;
    if (type === RecordType.data && length > 0) {
      records.push({ address: base + high * 256 + low, data: record.subarray(4, -1) });
    }
  }
  const start = records.reduce((least, { address }) => Math.min(least, address), Infinity);
  const size = records.reduce(
    (most, { address, data }) => Math.max(most, address + data.length - start),
    0,
  );
  if (size > IMAGE_LIMIT) {
    const message = `Intel HEX: the records span ${size} bytes; the limit is ${IMAGE_LIMIT}`;
    throw new InputError({ file, message });
  }
  const bytes = new Uint8Array(size).fill(0xff);
  for (const { address, data } of records) bytes.set(data, address - start);
  return bytes;
}
