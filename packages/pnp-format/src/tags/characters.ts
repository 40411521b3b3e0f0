// The specification says only "ANSI", which on PCs came to mean Windows-1252. That is Latin-1 but
// for these bytes from 0x80; every byte has its own character, so any string survives.
const FROM_0X80 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export function decodeCharacters(bytes: Uint8Array): string {
  let text = "";
  for (const byte of bytes) {
    text += byte >= 0x80 && byte < 0xa0 ? FROM_0X80.charAt(byte - 0x80) : String.fromCharCode(byte);
  }
  return text;
}

export function encodeCharacters(text: string): number[] {
  return Array.from(text, (character) => {
    const special = FROM_0X80.indexOf(character);
    const byte = special < 0 ? character.charCodeAt(0) : 0x80 + special;
    if (byte > 0xff) {
      throw new RangeError(`a card's strings are in Windows-1252, which has no "${character}"`);
    }
    return byte;
  });
}
