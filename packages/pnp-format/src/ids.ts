import { hexDigits } from "./text.js";

const LETTER_BASE = 0x40;

// The top bit of an id should be clear, but NEC set it. Linux reads it as a sixth bit of the first
// letter and so spells that vendor "nEC"; only such a spelling sets the bit here.
const SIX_BIT_ID = /^[`-\x7f][@-_]{2}[0-9a-fA-F]{4}$/;
const ID = /^[@-_a-z]{3}[0-9a-fA-F]{4}$/;

/** An id in either case as Linux spells PnP ids (`PNP0c02`), or undefined if it is not an id. */
export function normalizePnpId(text: string): string | undefined {
  const digits = text.slice(3).toLowerCase();
  if (SIX_BIT_ID.test(text)) return text.slice(0, 3) + digits;
  return ID.test(text) ? text.slice(0, 3).toUpperCase() + digits : undefined;
}

/** An id in either case as EISA spells it (`TCM592A`), or undefined if it is not an id. */
export function normalizeEisaId(text: string): string | undefined {
  return ID.test(text) ? text.toUpperCase() : undefined;
}

/** The four bytes of a PnP or EISA id given in either case. Throws a RangeError for other text. */
export function packId(text: string): Uint8Array {
  const id = normalizePnpId(text);
  if (id === undefined) {
    throw new RangeError(`${JSON.stringify(text)} is not three letters and four hex digits`);
  }
  const letter = (at: number): number => id.charCodeAt(at) - LETTER_BASE;
  const vendor = (letter(0) << 10) | (letter(1) << 5) | letter(2);
  const product = parseInt(id.slice(3), 16);
  return Uint8Array.of(vendor >> 8, vendor, product >> 8, product);
}

/** Four bytes as a PnP id, such as `PNP0c02`. A zero vendor is `@@@`. */
export function unpackPnpId(bytes: ArrayLike<number>, offset = 0): string {
  const word = (at: number): number => ((bytes[at] ?? 0) << 8) | (bytes[at + 1] ?? 0);
  const vendor = word(offset);
  const letters = [vendor >> 10, (vendor >> 5) & 0x1f, vendor & 0x1f];
  return (
    String.fromCharCode(...letters.map((letter) => letter + LETTER_BASE)) +
    hexDigits(word(offset + 2), 4)
  );
}

/** Four bytes as an EISA id, whose digits are upper case. */
export function unpackEisaId(bytes: ArrayLike<number>, offset = 0): string {
  return unpackPnpId(bytes, offset).toUpperCase();
}
