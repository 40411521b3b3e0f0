import type { Resource, ResourceKind } from "@plugbus/pnp-format";
import { DEFAULT_IO_SIZE } from "../conf/ranges.js";
import { LIMITS } from "../limits.js";
import {
  doubtAboutNumber,
  doubtAboutPort,
  missingPrefixHint,
  readNumeral,
} from "../text/numbers.js";
import { plainText } from "../text/source.js";
import type { Remark } from "../text/source.js";
import { excerpt } from "../text/words.js";

export interface GoneEntry extends Resource {
  readonly line: number;
}

export interface GoneRemark extends Remark {
  /** The line, if it had to be skipped. */
  readonly skipped?: string;
}

export interface ParsedGone {
  readonly entries: readonly GoneEntry[];
  readonly remarks: readonly GoneRemark[];
  /** Set if the file is past the limit, and so was not read to its end. */
  readonly refusal?: Remark;
}

/** How many of each kind there are. */
const SPACES: Readonly<Record<ResourceKind, number>> = {
  io: 0x1_0000,
  irq: 16,
  dma: 8,
  mem: 2 ** 32,
};

/** What is wrong with a line, from the character at `offset`. */
interface LineProblem {
  readonly offset: number;
  readonly message: string;
}

export function parseGone(text: string): ParsedGone {
  const entries: GoneEntry[] = [];
  const remarks: GoneRemark[] = [];
  let count = 0;
  for (const [index, content] of plainText(text).split("\n").entries()) {
    if (/^\s*(#|$)/.test(content)) continue;
    const line = index + 1;
    if (++count > LIMITS.goneEntries) {
      const message = `the file has more than the limit of ${LIMITS.goneEntries} entries`;
      return { entries, remarks: [], refusal: { line, column: 1, message } };
    }
    const remarkOf = ({ offset, message }: LineProblem): Remark => ({
      line,
      column: offset + 1,
      message,
    });
    const entry = parseEntry(content, (doubt) => remarks.push(remarkOf(doubt)));
    if ("kind" in entry) entries.push({ ...entry, line });
    else remarks.push({ ...remarkOf(entry), skipped: excerpt(content) });
  }
  return { entries, remarks };
}

function parseEntry(content: string, warn: (doubt: LineProblem) => void): Resource | LineProblem {
  const [head, word] = /^\s*(io|irq|dma|mem)(?![g-z])\s*/i.exec(content) ?? [];
  if (head === undefined || word === undefined) {
    return { offset: content.search(/\S/), message: "expected IO, IRQ, DMA or MEM" };
  }
  const kind = word.toLowerCase() as ResourceKind;
  let offset = head.length;

  const number = (doubtAbout: typeof doubtAboutNumber): number | LineProblem => {
    const written = /^\w*/.exec(content.slice(offset))?.[0] ?? "";
    const value = readNumeral(written);
    if (value === undefined) {
      return { offset, message: missingPrefixHint(written) ?? "expected a number" };
    }
    const message = doubtAbout(written);
    if (message !== undefined) warn({ offset, message });
    offset += written.length;
    return value;
  };

  const start = number(kind === "io" ? doubtAboutPort : doubtAboutNumber);
  if (typeof start !== "number") return start;
  if (start >= SPACES[kind]) {
    return { offset: head.length, message: `a PC has no such ${word.toUpperCase()} number` };
  }
  if (kind === "irq" || kind === "dma") return { kind, start, size: 1 };

  const comma = /^\s*,\s*/.exec(content.slice(offset))?.[0];
  if (comma === undefined) {
    if (kind === "mem") return { offset, message: "MEM needs a size, as in MEM 0xc8000,0x4000" };
    if (/^\s*-\s*\d/.test(content.slice(offset))) {
      warn({ offset, message: "the end of a range is ignored; write IO base,size" });
    }
    return { kind, start, size: Math.min(DEFAULT_IO_SIZE, SPACES.io - start) };
  }
  const sizeOffset = (offset += comma.length);
  const size = number(doubtAboutNumber);
  if (typeof size !== "number") return size;
  if (size === 0) return { offset: sizeOffset, message: "a size of 0 reserves nothing" };
  return { kind, start, size: Math.min(size, SPACES[kind] - start) };
}
