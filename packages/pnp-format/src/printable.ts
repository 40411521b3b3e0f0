import { hexDigits } from "./text.js";

// Control characters, and the invisible ones that reorder or break a line.
const unsafe = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function escaped(character: string): string {
  const code = character.charCodeAt(0);
  return code > 0xff ? `\\u${hexDigits(code, 4)}` : `\\x${hexDigits(code, 2)}`;
}

/** Spells control characters as `\x1b`, so that the text is one harmless line in a terminal. */
export function printable(text: string): string {
  return text.replace(unsafe, escaped);
}

/** Like {@link printable}, but leaves line feeds and tabs. */
export function printableLines(text: string): string {
  return text.replace(unsafe, (found) =>
    found === "\n" || found === "\t" ? found : escaped(found),
  );
}
