import { hexBytes, hexDigits } from "@plugbus/pnp-format";

export type Data = string | Uint8Array;

export function bytesOf(data: Data): Uint8Array {
  return typeof data === "string" ? new TextEncoder().encode(data) : data;
}

export function hexDump(bytes: Uint8Array): string {
  let dump = "";
  for (let offset = 0; offset < bytes.length; offset += 16) {
    dump += `${hexDigits(offset, 4)}: ${hexBytes(bytes.subarray(offset, offset + 16), " ")}\n`;
  }
  return dump;
}

/** Decodes data that is text, and gives a hex dump of anything else. */
export function textOf(data: Data): string {
  if (typeof data === "string") return data;
  try {
    const text = new TextDecoder("utf-8", { fatal: true }).decode(data);
    if (!text.includes("\0")) return text.replace(/\r{1,2}\n/g, "\n");
  } catch {
    // Not UTF-8.
  }
  return hexDump(data);
}

const simpleEscapes: Readonly<Record<string, string>> = {
  n: "\n",
  r: "\r",
  t: "\t",
  e: "\x1b",
  "0": "\0",
  "\\": "\\",
};

/** Turns `\n`, `\r`, `\t`, `\e`, `\0`, `\\` and `\xHH` into the bytes that they stand for. */
export function unescape(text: string): Uint8Array {
  const pieces = text.split(/(\\x[\da-fA-F]{1,2}|\\[nrte0\\])/);
  return Uint8Array.from(
    pieces.flatMap((piece, index) => {
      if (index % 2 === 0) return [...bytesOf(piece)];
      return piece[1] === "x"
        ? [parseInt(piece.slice(2), 16)]
        : [...bytesOf(simpleEscapes[piece.slice(1)] ?? "")];
    }),
  );
}
