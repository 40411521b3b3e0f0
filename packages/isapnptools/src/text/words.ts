import { hexDigits } from "@plugbus/pnp-format";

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

/** Breaks a sentence into comment lines, marked so that none can pass for a clause or a fact. */
export function wrapped(text: string): string[] {
  const [first = "", ...words] = text.split(" ");
  const lines: string[] = [];
  let line = first;
  for (const word of words) {
    if (line.length + word.length >= LINE_LENGTH) {
      lines.push(line);
      line = "...";
    }
    line += ` ${word}`;
  }
  return [...lines, line];
}
