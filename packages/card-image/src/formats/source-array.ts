import { InputError, quoted } from "@plugbus/text-input";
import { stopsEarly } from "./plausible.js";
import { highByteFirst, inCardOrder } from "./words.js";

interface Token {
  readonly text: string;
  readonly line: number;
}

// The closing marks are optional so that text which lacks one is still read in a single pass.
const C_TOKEN =
  /\/\*[^]*?(?:\*\/|$)|(?:\/\/|#).*|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|[\w$]+|\n|\S/g;
const ASSEMBLY_TOKEN = /;.*|"[^"\n]*"?|'[^'\n]*'?|[\w$]+|\S/g;
const DATA_DIRECTIVE = /^[ \t]*(?:\w+(?::[ \t]*|[ \t]+))?(?:db|\.byte)[ \t](.*)/i;
const ESCAPE = /\\x[\da-f]{1,2}|\\[0-7]{1,3}|\\.|[^]/gi;
const NAMED_ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

function cTokens(text: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  for (const [found] of text.matchAll(C_TOKEN)) {
    if (!/^(?:\/[/*]|#|\n)/.test(found)) tokens.push({ text: found, line });
    line += found.split("\n").length - 1;
  }
  return tokens;
}

function assemblyTokens(text: string): Token[] {
  return text
    .split("\n")
    .flatMap((line, index) =>
      (DATA_DIRECTIVE.exec(line)?.[1]?.match(ASSEMBLY_TOKEN) ?? [])
        .filter((found) => !found.startsWith(";"))
        .map((found) => ({ text: found, line: index + 1 })),
    );
}

/** What stands between the innermost braces or brackets, for each list of several items. */
function bracketedLists(tokens: readonly Token[]): Token[][] {
  const lists: Token[][] = [];
  let open: Token[] | undefined;
  for (const token of tokens) {
    if (token.text === "{" || token.text === "[") open = [];
    else if (token.text !== "}" && token.text !== "]") open?.push(token);
    else {
      if (open?.some(({ text }) => text === ",")) lists.push(open);
      open = undefined;
    }
  }
  return lists;
}

function characterValue(written: string): number {
  if (written.length === 1) return written.charCodeAt(0);
  const escaped = written.slice(1);
  if (/^x./i.test(escaped)) return parseInt(escaped.slice(1), 16);
  return /^[0-7]/.test(escaped)
    ? parseInt(escaped, 8)
    : (NAMED_ESCAPES[escaped] ?? escaped).charCodeAt(0);
}

function numberValue(written: string, zeroMeansOctal: boolean): number {
  const text = written.toLowerCase().replace(/u8$|[ul]{1,3}$/, "");
  const [, prefixed, suffixed] = /^(?:(?:0x|\$)([\da-f]+)|(\d[\da-f]*)h)$/.exec(text) ?? [];
  if (prefixed ?? suffixed) return parseInt(prefixed ?? suffixed ?? "", 16);
  if (/^(?:0b[01]+|[01]+b)$/.test(text)) return parseInt(text.replace(/^0b|b$/, ""), 2);
  if (zeroMeansOctal && /^0[0-7]+$/.test(text)) return parseInt(text, 8);
  return /^\d+$/.test(text) ? Number(text) : NaN;
}

function bytesOfList(tokens: readonly Token[], file: string, isC: boolean): Uint8Array {
  const items = tokens.filter(({ text }) => text !== ",");
  const holdsWords = items.length > 0 && items.every(({ text }) => /^0x[\da-f]{4}u?$/i.test(text));
  const values = items.flatMap(({ text, line }) => {
    const found = /^["']/.test(text)
      ? (text.slice(1, -1).match(ESCAPE) ?? []).map(characterValue)
      : [numberValue(text, isC)];
    if (holdsWords) return found.flatMap(highByteFirst);
    if (found.every((value) => value <= 0xff)) return found;
    const message = `array: ${quoted(text)} is not a byte; write macros and sums out as numbers`;
    throw new InputError({ file, line, message });
  });
  const bytes = inCardOrder(Uint8Array.from(values), holdsWords ? 2 : 1, "low-first");
  if (!stopsEarly(bytes)) return bytes;
  const message =
    "array: it stops here, before the card's end tag; it is cut short, or lines are missing";
  throw new InputError({ file, line: items.at(-1)?.line, message });
}

/**
 * The arrays in C or a language like it (numbers, characters and comments between braces or
 * brackets), a string of `\x` escapes, or the `db` lines of an assembly listing. None for other text.
 */
export function readSourceArrays(text: string, file: string): Uint8Array[] {
  const assembly = assemblyTokens(text);
  // A line of a plain hex dump may start with the byte db, but it has no commas.
  if (assembly.some((token) => token.text === ",")) return [bytesOfList(assembly, file, false)];
  const tokens = cTokens(text);
  const isNumeric = (list: readonly Token[]): boolean =>
    list.filter((token) => /^[\d']/.test(token.text)).length > Math.max(8, list.length / 4);
  const lists = bracketedLists(tokens).filter(isNumeric);
  if (lists.length > 0) return lists.map((list) => bytesOfList(list, file, true));
  const strings = tokens.filter((token) => token.text.startsWith('"'));
  const escapes = strings.some((token) => /(?:\\x[\da-f]{2}){4}/i.test(token.text));
  return escapes ? [bytesOfList(strings, file, true)] : [];
}
