import { decodeCodePage, guessCodePage } from "./code-pages.js";

export const textEncodings = ["utf-8", "utf-16le", "utf-16be", "windows-1252", "cp437"] as const;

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
  if (encoding === "cp437" || encoding === "windows-1252") return decodeCodePage(bytes, encoding);
  return new TextDecoder(encoding).decode(bytes);
}

/** Text in a code page hardly ever holds the byte pairs that make accented letters in UTF-8. */
function isUtf8WithStrayBytes(text: string): boolean {
  const count = (others: RegExp): number => text.replace(others, "").length;
  return count(/[^À-ÿ]+/g) >= count(/[^\ufffd]+/g);
}

function decodeUnknown(bytes: Uint8Array): string {
  const utf16 = unmarkedUtf16(bytes);
  if (utf16) return decodeAs(bytes, utf16);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const lenient = decodeAs(bytes, "utf-8");
    return isUtf8WithStrayBytes(lenient) ? lenient : decodeAs(bytes, guessCodePage(bytes));
  }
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
 * A byte-order mark decides the encoding; failing that `encoding` does; failing that it is guessed.
 */
export function decodeText(bytes: Uint8Array, encoding?: TextEncoding): string {
  const known = markedEncoding(bytes) ?? encoding;
  const text = known ? decodeAs(bytes, known) : decodeUnknown(bytes);
  return withoutEndMark(text.replace(/\r\n?/g, "\n"));
}
