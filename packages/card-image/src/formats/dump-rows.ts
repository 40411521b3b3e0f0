import { hexDigits, parseHexBytes } from "@plugbus/pnp-format";

/** One line of a hex dump. Its bytes may run on into a text column that happens to look like hex. */
export interface DumpRow {
  readonly line: number;
  /** The digits only, since the base shows only from row to row. */
  readonly address: string | undefined;
  /** In the order of their digits. */
  readonly bytes: Uint8Array;
  readonly bytesPerWord: number;
  /** A word at which reading stopped, although nothing marks it off as a comment. */
  readonly strayWord: string | undefined;
}

const MAIL_QUOTE = /^[\s>]+/;
// "0010:", "0x0010 -", "00000010h:", or the segment and offset of DOS debug.
const MARKED_ADDRESS = /^(?:[\da-f]{4}:([\da-f]{4})\b|(?:0x|\$)?([\da-f]{1,8})h?(?: ?:| +[-|] ))/i;
const BARE_ADDRESS = /^(?:0x)?([\da-f]{3,8})h?(?=\s|$)/i;
const TEXT_COLUMN = /\||;|#|\/\/|\s>|\s{3}/;
const WIDELY_SPACED = /^(?: {2,4}[\da-f]{4,6})+$/i;
const OCTAL_WORD = /^(?:[0-3][0-7]{2}|[01][0-7]{5})$/;

function bytesOfWord(word: string, octal: boolean): Uint8Array | undefined {
  if (!octal) return parseHexBytes(word);
  if (!OCTAL_WORD.test(word)) return undefined;
  return parseHexBytes(hexDigits(parseInt(word, 8), (word.length / 3) * 2));
}

function readData(text: string, mayBeOctal: boolean): Omit<DumpRow, "line" | "address"> {
  // hexdump -x parts all its words by wide gaps, and has no text column.
  const spaced = WIDELY_SPACED.test(text) ? text.replace(/ +/g, " ") : text;
  const [data = ""] = spaced.trim().split(TEXT_COLUMN, 1);
  const words = data
    .split(/[\s,:-]+/)
    .filter((word) => word !== "")
    .map((word) => word.replace(/^(?:0x|\$)|(?<=^..)h$/i, ""));
  const [first = ""] = words;
  const octal = mayBeOctal && OCTAL_WORD.test(first);
  const groups: Uint8Array[] = [];
  for (const word of words) {
    const group = word.length <= first.length ? bytesOfWord(word, octal) : undefined;
    if (!group) break;
    groups.push(group);
    if (word.length < first.length) break;
  }
  return {
    bytes: Uint8Array.from(groups.flatMap((group) => [...group])),
    bytesPerWord: groups[0]?.length ?? 0,
    strayWord: words[groups.length],
  };
}

function markedRow(text: string, line: number): DumpRow | undefined {
  const [whole, debugOffset, address = debugOffset] = MARKED_ADDRESS.exec(text) ?? [];
  // In 0e:8c:00 the colons only part the bytes.
  if (whole === undefined || /^..:..:/.test(text)) return undefined;
  return { line, address, ...readData(text.slice(whole.length), false) };
}

function bareRow(text: string, line: number): DumpRow | undefined {
  const [whole, address] = BARE_ADDRESS.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const row = { line, address, ...readData(text.slice(whole.length), true) };
  return row.bytes.length > 0 || text === whole ? row : undefined;
}

/** A first column without a mark holds addresses if it differs from the data or counts upward. */
function firstColumnIsAddress(rows: readonly DumpRow[]): boolean {
  const [first, second] = rows.filter((row) => row.bytes.length >= 4);
  if (!first?.address) return false;
  if (first.address.length !== 2 * first.bytesPerWord) return true;
  const step = parseInt(second?.address ?? "", 16) - parseInt(first.address, 16);
  return step === first.bytes.length || step === first.bytes.length / first.bytesPerWord;
}

/** The lines of a dump, leaving out prompts and prose. `"*"` stands for repeats of the last row. */
export function readDumpRows(text: string): (DumpRow | "*")[] {
  const lines = text.split("\n").map((line) => line.replace(MAIL_QUOTE, "").trimEnd());
  const readWith = (read: typeof bareRow): (DumpRow | "*")[] =>
    lines.flatMap((line, index) => (line === "*" ? "*" : (read(line, index + 1) ?? [])));
  const isRow = (row: DumpRow | "*"): row is DumpRow => row !== "*";

  const marked = readWith(markedRow).filter((row) => row === "*" || row.bytes.length > 0);
  if (marked.filter(isRow).some((row) => row.bytes.length >= 4)) return marked;

  const bare = readWith(bareRow);
  if (firstColumnIsAddress(bare.filter(isRow))) {
    const width = bare.filter(isRow).find((row) => row.bytes.length >= 4)?.address?.length;
    return bare.filter((row) => row === "*" || row.address?.length === width);
  }

  return readWith((line, number) => {
    const row = { line: number, address: undefined, ...readData(line, false) };
    // Prose may start with a word such as "be"; a row with a typing error still has many pairs.
    const isProse =
      row.strayWord !== undefined && !/(?:\b[\da-f]{2}[ ,]){4}|[\da-f]{16}/i.test(line);
    return isProse || (row.bytes.length === 0 && row.strayWord === undefined) ? undefined : row;
  });
}
