import { hexDigits, printable } from "@plugbus/pnp-format";

const EXCERPT_LENGTH = 120;
const LINE_LENGTH = 96;

/** `3, 5 or 7` */
export function listed(items: readonly (string | number)[], conjunction: "and" | "or"): string {
  const last = items.at(-1) ?? "";
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} ${conjunction} ${last}` : `${last}`;
}

/** Someone's text, cut to a length that suits a message. */
export function excerpt(text: string): string {
  return text.length > EXCERPT_LENGTH ? `${text.slice(0, EXCERPT_LENGTH)}...` : text;
}

export function upperHexDigits(value: number, width = 1): string {
  return hexDigits(value, width).toUpperCase();
}

/** Spells out control characters, but for the line ends and tabs that lay a text out. */
export function printableLayout(text: string): string {
  return text.replace(/[^\n\t]+/g, printable);
}

/** Breaks a sentence into lines that fit a comment. */
export function wrapped(text: string): string[] {
  const lines: string[] = [];
  let line = "";
  for (const word of text.split(" ")) {
    // A line that began with "(" would look like a clause that is commented out.
    if (line !== "" && line.length + word.length >= LINE_LENGTH && !word.startsWith("(")) {
      lines.push(line);
      line = "";
    }
    line += line === "" ? word : ` ${word}`;
  }
  return [...lines, line];
}
