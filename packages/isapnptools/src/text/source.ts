import { printable } from "@plugbus/pnp-format";

/** A decoded text, with the name that messages call it by. */
export interface TextFile {
  readonly file: string;
  readonly text: string;
}

/** Both counted from 1. */
export interface Place {
  readonly line: number;
  readonly column: number;
}

/** Something to tell the author of a file. */
export interface Remark extends Place {
  readonly message: string;
}

export function formatRemark(file: string, { line, column, message }: Remark): string {
  return printable(`${file}:${line}:${column}: ${message}`);
}

export function formatWarning(file: string, remark: Remark): string {
  return formatRemark(file, { ...remark, message: `warning: ${remark.message}` });
}

/** LF line ends, no byte-order mark and no final Ctrl-Z, for callers that decode files simply. */
export function plainText(text: string): string {
  const lines = text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  return lines.endsWith("\x1a") ? lines.slice(0, -1) : lines;
}
