import { byteSum, hex, parseHexBytes, readCard } from "@plugbus/pnp-format";
import { countedEnd } from "../headers.js";
import { IMAGE_LIMIT, romOf } from "../image.js";
import { findLayout } from "../layout.js";
import { pastedLines, refuser } from "./listing.js";
import type { Line, Refuse } from "./listing.js";
import { stopsEarly } from "./plausible.js";

interface DataRecord {
  readonly line: Line;
  readonly address: number;
  readonly data: Uint8Array;
}

const RecordType = { data: 0, end: 1, segment: 2, linear: 4, last: 5 } as const;
const OVERHEAD = 5;
const PAGE = 0x100;

export function isIntelHex(text: string): boolean {
  return /^[ \t>]*:[\da-f]{10}/im.test(text);
}

function readRecords(lines: readonly Line[], refuse: Refuse): DataRecord[] {
  const records: DataRecord[] = [];
  let base = 0;
  let end: Line | undefined;
  let last = { number: 1 };
  for (const line of lines) {
    if (!/^:[\da-f]/i.test(line.text)) {
      if (/^\S?[\da-f]{10,}$/i.test(line.text))
        refuse(line, "this record does not start with a colon");
      continue;
    }
    last = line;
    const record =
      parseHexBytes(line.text.slice(1)) ?? refuse(line, "expected pairs of hex digits");
    const [length = 0, high = 0, low = 0, type = 0, first = 0, second = 0] = record;
    if (record.length !== length + OVERHEAD) {
      refuse(line, `the record should have ${length + OVERHEAD} bytes, and has ${record.length}`);
    }
    if (byteSum(record) !== 0)
      refuse(line, "the record's checksum is wrong; was it edited or cut?");
    if (type > RecordType.last) refuse(line, `unknown record type ${hex(type, 2)}`);
    // The oldest tools end a file with a data record that is empty.
    if (type === RecordType.end || (type === RecordType.data && length === 0)) end = line;
    else if (type === RecordType.segment) base = (first * 256 + second) * 0x10;
    else if (type === RecordType.linear) base = (first * 256 + second) * 0x10000;
    else if (type === RecordType.data) {
      if (end)
        refuse(line, `data follows the end record on line ${end.number}; were two files joined?`);
      records.push({ line, address: base + high * 256 + low, data: record.subarray(4, -1) });
    }
  }
  if (!end)
    refuse(last, "the file stops here, without its end record (:00000001FF); it is cut short");
  return records.sort((a, b) => a.address - b.address);
}

/** Where the bytes that the card needs end; all of them if that cannot be told. */
function usedLength(bytes: Uint8Array): number {
  const image = findLayout(bytes);
  const card = image && readCard(romOf(image));
  if (!image || card?.tags.at(-1)?.tag.type !== "end") return bytes.length;
  return Math.max(image.headerLength + card.end, countedEnd(image) ?? 0);
}

/** The bytes from the lowest address to the highest. A gap after the card's data reads as erased. */
export function readIntelHex(text: string, file: string): Uint8Array {
  const refuse: Refuse = refuser(file, "Intel HEX");
  const records = readRecords(pastedLines(text), refuse);
  const [first, last] = [records[0], records.at(-1)];
  if (!first || !last) refuse({ number: 1 }, "the file has no data records");
  const endOf = ({ address, data }: DataRecord): number => address + data.length;
  const size = endOf(last) - first.address;
  if (size > IMAGE_LIMIT)
    refuse(last.line, `the records span ${size} bytes; the limit is ${IMAGE_LIMIT}`);

  const bytes = new Uint8Array(size).fill(0xff);
  let gap: { readonly from: number; readonly next: DataRecord } | undefined;
  for (const [index, record] of records.entries()) {
    const previous = records[index - 1];
    if (previous && record.address < endOf(previous)) {
      const cause =
        2 * (record.address - previous.address) === previous.data.length
          ? "its addresses seem to count words; save the file with byte addresses"
          : "a record was repeated or edited";
      refuse(record.line, `this record overlaps the one on line ${previous.line.number}; ${cause}`);
    }
    if (previous && record.address > endOf(previous))
      gap ??= { from: endOf(previous), next: record };
    bytes.set(
      record.data.subarray(0, size - (record.address - first.address)),
      record.address - first.address,
    );
  }
  if (gap && gap.from - first.address < usedLength(bytes)) {
    refuse(
      gap.next.line,
      `no record gives the bytes from ${hex(gap.from)} to ${hex(gap.next.address - 1)}; a line before this one is missing`,
    );
  }
  if (first.address > 0 && (first.address < PAGE || !findLayout(bytes))) {
    refuse(
      first.line,
      `the records start at ${hex(first.address)}; those before this one are missing`,
    );
  }
  if (stopsEarly(bytes))
    refuse(last.line, "the data stops here, before the card's end tag; records are missing");
  return bytes;
}
