import { hex } from "@plugbus/pnp-format";

/** Ports below this belong to the motherboard, so no card is meant to be there. */
const FIRST_CARD_PORT = 0x100;

/**
 * Reads `0x220`, `220h`, `544` or octal `01040`; undefined for other text. As in C, an octal number
 * ends at its first 8 or 9.
 */
export function readNumeral(written: string): number | undefined {
  const [, prefixed, suffixed] = /^(?:0x([\da-f]+)|([\da-f]+)h)$/i.exec(written) ?? [];
  const hexDigits = prefixed ?? suffixed;
  if (hexDigits !== undefined) return parseInt(hexDigits, 16);
  if (!/^\d+$/.test(written)) return undefined;
  return parseInt(written, written.startsWith("0") ? 8 : 10);
}

/** What to say about a word such as `2f8`, which is no number but is plainly meant as one. */
export function missingPrefixHint(word: string): string | undefined {
  const isBareHex = /^[\da-f]{1,8}$/i.test(word) && readNumeral(word) === undefined;
  return isBareHex ? `if ${word} is hexadecimal, write 0x${word}` : undefined;
}

/** Why a number may not mean what its author thinks, if there is a reason to ask. */
export function doubtAboutNumber(written: string): string | undefined {
  if (!/^0\d{1,16}$/.test(written) || !/[89]/.test(written)) return undefined;
  const digits = written.replace(/^0+/, "");
  return `${written} starts with 0, so it is octal and is read as ${parseInt(written, 8)}; write ${digits} or 0x${digits}`;
}

/** The same for a port, which manuals write in hexadecimal with no prefix. */
export function doubtAboutPort(written: string): string | undefined {
  const [, zeros, digits] = /^(0*)([1-9]\d\d)$/.exec(written) ?? [];
  if (digits === undefined) return doubtAboutNumber(written);
  const isOctal = zeros !== "";
  if (!isOctal && !looksHexadecimal(digits)) return undefined;
  const value = readNumeral(written) ?? 0;
  return `${written} is ${isOctal ? "octal" : "decimal"} here, which is port ${hex(value)}; ports are usually hexadecimal, so you may mean 0x${digits}`;
}

/** Cards sit at round addresses, so the rounder reading is the likelier one. */
function looksHexadecimal(digits: string): boolean {
  const [decimal, hexadecimal] = [Number(digits), parseInt(digits, 16)];
  if (hexadecimal >= 0x400) return decimal % 8 !== 0 && hexadecimal % 4 === 0;
  return decimal < FIRST_CARD_PORT || decimal % 16 !== 0 || hexadecimal % 16 === 0;
}
