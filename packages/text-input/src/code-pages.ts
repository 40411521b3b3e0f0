export type CodePage = "windows-1252" | "cp437";

// Bytes 0x80-0xff.
const cp437 =
  "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐" +
  "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u00a0";

// Bytes 0x80-0x9f; the rest is Latin-1. Node 20's own decoder gets these wrong.
const windows1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export function decodeCodePage(bytes: Uint8Array, page: CodePage): string {
  const table = page === "cp437" ? cp437 : windows1252;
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

/** Nothing in a file says which code page it is in, so take the reading that looks like words. */
export function guessCodePage(bytes: Uint8Array): CodePage {
  const asDos = score(decodeCodePage(bytes, "cp437"));
  return asDos > score(decodeCodePage(bytes, "windows-1252")) ? "cp437" : "windows-1252";
}
