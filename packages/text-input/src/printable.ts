// Control characters, and the invisible ones that reorder or break a line.
const unsafe = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function escaped(character: string): string {
  const code = character.charCodeAt(0);
  return code > 0xff ? `\\u${code.toString(16)}` : `\\x${code.toString(16).padStart(2, "0")}`;
}

/** Writes control characters as escapes, so that the text is one harmless line in a terminal. */
export function printable(text: string): string {
  return text.replace(unsafe, escaped);
}

/** Like {@link printable}, but leaves line feeds and tabs. */
export function printableLines(text: string): string {
  return text.replace(unsafe, (found) =>
    found === "\n" || found === "\t" ? found : escaped(found),
  );
}

/** Quotes someone's text for a message, cut to a readable length. */
export function quoted(text: string): string {
  return `"${printable(text.length > 60 ? `${text.slice(0, 57)}...` : text)}"`;
}
