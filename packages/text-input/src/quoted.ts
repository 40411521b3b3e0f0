import { printable } from "@plugbus/pnp-format";

/** Quotes someone's text for a message, cut to a readable length. */
export function quoted(text: string): string {
  return `"${printable(text.length > 60 ? `${text.slice(0, 57)}...` : text)}"`;
}
