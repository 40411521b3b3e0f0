import { styleText } from "node:util";
import { printableLines } from "@plugbus/text-input";

export type Style = "bold" | "dim" | "red" | "green" | "yellow" | "cyan";

/** A piece of output: plain text, or text with a style. */
export type Span = string | readonly [style: Style, text: string];

function wantsColour(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, TERM } = process.env;
  return stream.isTTY && !NO_COLOR && TERM !== "dumb";
}

function write(stream: NodeJS.WriteStream, spans: readonly Span[]): void {
  const colour = wantsColour(stream);
  const pieces = spans.map((span) => {
    if (typeof span === "string") return printableLines(span);
    const text = printableLines(span[1]);
    // Left to itself, styleText asks standard output whichever stream this is.
    return colour ? styleText(span[0], text, { validateStream: false }) : text;
  });
  stream.write(pieces.join(""));
}

/** Writes a result. Text is escaped before it is styled, so no input can steer the terminal. */
export function print(...spans: readonly Span[]): void {
  write(process.stdout, spans);
}

/** Writes a diagnostic, escaped in the same way. */
export function printError(...spans: readonly Span[]): void {
  write(process.stderr, spans);
}

/** Writes one line of JSON, with the control characters that JSON would let through escaped. */
export function printJson(value: unknown): void {
  const line = JSON.stringify(value).replace(
    /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  process.stdout.write(`${line}\n`);
}
