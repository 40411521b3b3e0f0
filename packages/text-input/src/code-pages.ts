export const codePages = ["windows-1252", "cp437", "windows-1251", "cp866"] as const;

export type CodePage = (typeof codePages)[number];

export function isCodePage(encoding: string | undefined): encoding is CodePage {
  return codePages.some((page) => page === encoding);
}

// Bytes 0x80-0xff.
const cp437 =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
  "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";

// Bytes 0x80-0x9f; the rest is Latin-1. Node 20's own decoder gets these wrong.
const windows1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export function decodeCodePage(bytes: Uint8Array, page: CodePage): string {
  if (page === "windows-1251" || page === "cp866") {
    // Only the upper half is taken from the decoder, whose CP866 may swap control codes.
    const upperHalf = Uint8Array.from({ length: 0x80 }, (_, at) => 0x80 + at);
    return decodeWith(new TextDecoder(page).decode(upperHalf), bytes);
  }
  return decodeWith(page === "cp437" ? cp437 : windows1252, bytes);
}

/** The text that the same bytes spell in another code page; undefined if `from` lacks a character. */
export function recode(text: string, from: CodePage, to: CodePage): string | undefined {
  const characters = decodeCodePage(Uint8Array.from(Array(0x100).keys()), from);
  const bytes = Array.from(text, (character) => characters.indexOf(character));
  return bytes.includes(-1) ? undefined : decodeCodePage(Uint8Array.from(bytes), to);
}

function decodeWith(table: string, bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => table[byte - 0x80] ?? String.fromCharCode(byte)).join("");
}

const commonAccents = /[àáâãäåæçèéêëìíîïñòóôõöøùúûüß]/iu;
const punctuation = /[‘’“”–—…€©®™°µ±£«»¿¡\u00a0]/u;
const boxDrawing = /[\u2500-\u259f]/u;
const letter = /\p{L}/u;
const lowerCase = /\p{Ll}/u;
const upperCase = /\p{Lu}/u;

/** How much one character, between its neighbours, looks like something a person wrote. */
function plausibility(before: string, character: string, after: string): number {
  const touchesWord = letter.test(before) || letter.test(after);
  if (boxDrawing.test(character)) {
    if (boxDrawing.test(before) || boxDrawing.test(after)) return 4;
    return touchesWord ? -2 : 1;
  }
  if (commonAccents.test(character)) {
    if (upperCase.test(character) && lowerCase.test(before)) return -2;
    return touchesWord ? 3 : character === "à" ? 3 : 0;
  }
  if (punctuation.test(character)) {
    const insideWord = letter.test(before) && letter.test(after);
    if (!insideWord) return 2;
    return character === "’" ? 3 : -1;
  }
  return letter.test(character) ? 0 : -2;
}

function score(text: string): number {
  let total = 0;
  for (const { index } of text.matchAll(/\P{ASCII}/gu)) {
    total += plausibility(text.charAt(index - 1), text.charAt(index), text.charAt(index + 1));
  }
  return total;
}

/** Nothing in a file says which code page it is in, so take the Western reading that looks like words. */
export function guessCodePage(bytes: Uint8Array): CodePage {
  const asDos = score(decodeCodePage(bytes, "cp437"));
  return asDos > score(decodeCodePage(bytes, "windows-1252")) ? "cp437" : "windows-1252";
}
