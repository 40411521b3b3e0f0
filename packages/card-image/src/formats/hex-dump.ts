import { concatBytes } from "@plugbus/pnp-format";
import { InputError, quoted } from "@plugbus/text-input";
import { IMAGE_LIMIT } from "../image.js";
import { readDumpRows } from "./dump-rows.js";
import type { DumpRow } from "./dump-rows.js";
import { mayBeCard, startsWithIdentifier, stopsEarly } from "./plausible.js";
import { inCardOrder } from "./words.js";

type Addressing = (row: DumpRow) => number;

const WIDEST_WORD = 8;
const WIDE_ROW = 8;
const PAGE = 0x100;
const MOSTLY = 0.8;

/** od counts in octal, and the programmers of 16-bit EEPROMs count words. */
const ADDRESSINGS: readonly (readonly [base: number, unit: number])[] = [
  [16, 1],
  [8, 1],
  [10, 1],
  [16, 2],
];

/** The reading of the addresses under which most rows follow on from the one before. */
function findAddressing(rows: readonly DumpRow[]): Addressing {
  let best: { addressOf: Addressing; agreeing: number } = { addressOf: () => 0, agreeing: -1 };
  for (const [base, unit] of ADDRESSINGS) {
    const addressOf: Addressing = (row) => unit * parseInt(row.address ?? "", base);
    const agreeing = rows.filter((row, index) => {
      const next = rows[index + 1];
      return next && addressOf(next) - addressOf(row) === row.bytes.length;
    }).length;
    if (agreeing > best.agreeing) best = { addressOf, agreeing };
  }
  return best.addressOf;
}

function refuse(file: string, row: DumpRow, message: string): never {
  throw new InputError({ file, line: row.line, message: `hex dump: ${message}` });
}

function strayWordProblem(row: DumpRow): string | undefined {
  return row.strayWord && `${quoted(row.strayWord)} is not hex like the rest`;
}

function joinPlainRows(lines: readonly (DumpRow | "*")[], file: string): Uint8Array {
  const rows = lines.filter((row) => row !== "*");
  const repeated = lines[lines.indexOf("*") - 1];
  if (typeof repeated === "object") {
    refuse(
      file,
      repeated,
      "without addresses the * below does not say how often this repeats; dump with -v",
    );
  }
  const width = rows[0]?.bytes.length ?? 0;
  for (const row of rows) {
    // What follows a full row is its text column.
    const mayHaveText = row.bytes.length === width && width % 8 === 0 && width > 0;
    const problem = strayWordProblem(row);
    if (problem && !mayHaveText) refuse(file, row, problem);
  }
  const [odd, ...alsoOdd] = rows.slice(0, -1).filter((row) => row.bytes.length !== width);
  if (
    odd &&
    alsoOdd.length === 0 &&
    rows.length > 4 &&
    width >= WIDE_ROW &&
    odd.line + 1 === rows[rows.indexOf(odd) + 1]?.line
  ) {
    refuse(file, odd, `this row has ${odd.bytes.length} bytes, and the others have ${width}`);
  }
  return inWordOrder(concatBytes(rows.map((row) => row.bytes)), rows);
}

function joinAddressedRows(lines: readonly (DumpRow | "*")[], file: string): Uint8Array {
  const rows = lines.filter((row) => row !== "*");
  const repeated = new Set(lines.filter((_, index) => lines[index + 1] === "*"));
  const addressOf = findAddressing(rows);
  const parts: Uint8Array[] = [];
  let total = 0;
  let rowLength = Infinity;
  for (const [index, row] of rows.entries()) {
    const { bytes } = row;
    const next = rows[index + 1];
    const span = next ? addressOf(next) - addressOf(row) : Math.min(bytes.length, rowLength);
    const repeats = repeated.has(row) && bytes.length > 0;
    if (next && !(span > 0 && (repeats || span <= bytes.length))) {
      const gap = `the next address, ${next.address ?? ""}, does not follow on from these ${bytes.length} bytes; is a line missing?`;
      refuse(file, row, (bytes.length % 8 ? strayWordProblem(row) : undefined) ?? gap);
    }
    total += span;
    if (total > IMAGE_LIMIT) refuse(file, row, `more than the limit of ${IMAGE_LIMIT} bytes`);
    // A last word that od filled up is cut only once its bytes are in order.
    const length = Math.ceil(span / (row.bytesPerWord || 1)) * row.bytesPerWord;
    parts.push(
      Uint8Array.from({ length: next ? length : span }, (_, at) => bytes[at % bytes.length] ?? 0),
    );
    if (!repeats) rowLength = span;
  }
  return inWordOrder(concatBytes(parts), rows).subarray(0, total);
}

function inWordOrder(bytes: Uint8Array, rows: readonly DumpRow[]): Uint8Array {
  const width = rows[0]?.bytesPerWord ?? 1;
  // od and hexdump, which print a PC's words, end with a line that holds only an address.
  const usual = rows.at(-1)?.bytes.length === 0 ? "low-first" : "high-first";
  return width > WIDEST_WORD ? bytes : inCardOrder(bytes, width, usual);
}

/** Reads xxd, hexdump, od, DOS debug, hex editors' copies and plain digits. Undefined for other text. */
export function readHexDump(text: string, file: string): Uint8Array | undefined {
  const lines = readDumpRows(text);
  const rows = lines.filter((row) => row !== "*");
  const [first, last] = [rows[0], rows.at(-1)];
  // Any text has a few lines that read as hex. Amid other text, only wide rows of a card count.
  const isMostlyRows = lines.length >= MOSTLY * (text.match(/\S.*/g) ?? []).length;
  if (!first || !last || !(isMostlyRows || rows.some(({ bytes }) => bytes.length >= WIDE_ROW)))
    return undefined;
  const addressed = rows.some((row) => row.address !== undefined);
  const bytes = addressed ? joinAddressedRows(lines, file) : joinPlainRows(lines, file);
  if (stopsEarly(bytes)) {
    refuse(
      file,
      last,
      "the dump stops here, before the card's end tag; it is cut short, or lines are missing",
    );
  }
  // A program's dump may start anywhere, but then the card's identifier must be there.
  const start = parseInt(first.address ?? "0", 16);
  if (start % PAGE === 0 ? mayBeCard(bytes) : startsWithIdentifier(bytes)) return bytes;
  if (!isMostlyRows) return undefined;
  return refuse(
    file,
    first,
    "these bytes do not start as a card's do; are the first lines missing?",
  );
}
