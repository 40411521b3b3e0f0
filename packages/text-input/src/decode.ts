import { codePages, decodeCodePage, guessCodePage, isCodePage } from "./code-pages.js";

export const textEncodings: readonly ["utf-8", "utf-16le", "utf-16be", ...typeof codePages] = [
  "utf-8",
  "utf-16le",
  "utf-16be",
  ...codePages,
] as const;

export type TextEncoding = (typeof textEncodings)[number];

function markedEncoding([first, second, third]: Uint8Array): TextEncoding | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if (first === 0xff && second === 0xfe) return "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  return undefined;
}

/** Mostly-ASCII text in UTF-16 has a zero in every other byte, and hardly any between. */
function unmarkedUtf16(bytes: Uint8Array): TextEncoding | undefined {
  const sample = bytes.subarray(0, 512);
  const zeros = (parity: number): number =>
    sample.filter((byte, at) => byte === 0 && at % 2 === parity).length / (sample.length / 2);
  const [even, odd] = [zeros(0), zeros(1)];
  if (odd > 0.6 && even < 0.1) return "utf-16le";
  if (even > 0.6 && odd < 0.1) return "utf-16be";
  return undefined;
}

function decodeAs(bytes: Uint8Array, encoding: TextEncoding): string {
  if (isCodePage(encoding)) return decodeCodePage(bytes, encoding);
  return new TextDecoder(encoding).decode(bytes);
}

/** Text in a code page hardly ever holds the byte pairs that make accented letters in UTF-8. */
function isUtf8WithStrayBytes(text: string): boolean {
  const count = (others: RegExp): number => text.replace(others, "").length;
  return count(/[^À-ÿ]+/g) >= count(/[^\ufffd]+/g);
}

function guessEncoding(bytes: Uint8Array): TextEncoding {
  const utf16 = unmarkedUtf16(bytes);
  if (utf16) return utf16;
  const text = decodeAs(bytes, "utf-8");
  return isUtf8(bytes) || isUtf8WithStrayBytes(text) ? "utf-8" : guessCodePage(bytes);
}

function isUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes);
    return true;
  } catch {
    return false;
  }
}

/** A byte-order mark decides the encoding; failing that `chosen` does; failing that it is guessed. */
export function encodingOf(bytes: Uint8Array, chosen?: TextEncoding): TextEncoding {
  // A Cyrillic page may be chosen for a card's names while the file at hand is UTF-8 or UTF-16.
  // Text in those pages is as good as never valid UTF-8.
  const isCyrillic = chosen === "cp866" || chosen === "windows-1251";
  const stated = isCyrillic && isUtf8(bytes) ? undefined : chosen;
  return markedEncoding(bytes) ?? stated ?? guessEncoding(bytes);
}

/** DOS editors end a file with Ctrl-Z, and XMODEM pads the last block with more of them. */
function withoutEndMark(text: string): string {
  let cut = text.length;
  for (let at = cut - 1; at >= 0 && "\x1a\n\0".includes(text.charAt(at)); at--) {
    if (text[at] === "\x1a") cut = at;
  }
  return text.slice(0, cut);
}

/**
 * Turns a saved file into text with LF line ends, no byte-order mark and no final Ctrl-Z.
 * The encoding is the one that {@link encodingOf} gives.
 */
export function decodeText(bytes: Uint8Array, encoding?: TextEncoding): string {
  const text = decodeAs(bytes, encodingOf(bytes, encoding));
  return withoutEndMark(text.replace(/\r\n?/g, "\n"));
}
