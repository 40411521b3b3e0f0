import type { Habits } from "./habits.js";

// Surprise is in bits: 1 is an even chance, 10 about one in a thousand.

const COMMON_WORDS =
  /^(?:adapter|and|audio|board|card|cd|cdrom|control|controller|data|device|disabled|ethernet|fax|game|ide|interface|internal|isa|joystick|midi|modem|mpu|network|parallel|play|plug|pnp|port|reserved|sb|scsi|serial|sound|system|table|voice|wave|wavetable|wss)$/i;
const COMMON_PNP_PRODUCTS = /^(?:040[01]|050[01]|0600|0700|80d6|b00[0-7]|b020|b02f|c10\d|ffff)$/;
const WORDS_AND_GAPS = /[a-z]+|[^]/gi;

function letterSurprise(letter: string): number {
  if (/[etaoinsr]/i.test(letter)) return 3.7;
  return /[jqxz]/i.test(letter) ? 8 : 5.2;
}

function wordSurprise(word: string): number {
  const casing = /^(?:[A-Z][a-z]*|[A-Z]+|PnP|and)$/.test(word) ? 1 : 6;
  if (COMMON_WORDS.test(word)) return casing + 6;
  return Array.from(word, letterSurprise).reduce((sum, bits) => sum + bits, casing + 2);
}

function pieceSurprise(piece: string, isLast: boolean): number {
  if (/^[a-z]/i.test(piece)) return wordSurprise(piece);
  if (piece === " ") return 1;
  if (piece === "\0" && isLast) return 2;
  if (/\d/.test(piece)) return 4.5;
  if (/[-/&.,()]/.test(piece)) return 6.5;
  return /[!-~]/.test(piece) ? 13 : 18;
}

export function nameSurprise(text: string, habits: Habits): number {
  return habits.surprise("name", text, () => {
    const pieces = text.match(WORDS_AND_GAPS) ?? [];
    return pieces.reduce(
      (sum, piece, at) => sum + pieceSurprise(piece, at === pieces.length - 1),
      2,
    );
  });
}

function digitSurprise(digit: string): number {
  if (digit === "0") return 1.5;
  return digit <= "9" ? 4 : 6;
}

export function idSurprise(id: string, habits: Habits): number {
  const [vendor, product] = [id.slice(0, 3), id.slice(3)];
  const isStandard = vendor === "PNP";
  const vendorBits = isStandard
    ? 1
    : habits.surprise("vendor", vendor, () => (/^[A-Z]{3}$/.test(vendor) ? 16 : 22));
  if (isStandard && COMMON_PNP_PRODUCTS.test(product)) return vendorBits + 4;
  const productBits = habits.surprise("product", product, () =>
    Array.from(product, digitSurprise).reduce((sum, bits) => sum + bits, isStandard ? 4 : 0),
  );
  return vendorBits + productBits;
}
