import { hex, hexBytes, hexDigits } from "@plugbus/pnp-format";
import { readPort } from "@plugbus/text-input";

// Values are written so that they also survive other YAML tools, which turn 0x168 into 360,
// "00" into 0 and "no" into false.

const PLAIN_TEXT = /^\p{L}(?:[\p{L}\d &()+./_-]*[\p{L}\d)+.])?$/u;
const NOT_TEXT = /^(?:true|false|null|yes|no|on|off|y|n)$/i;
const BYTES_PER_LINE = 16;

export function writeText(text: string): string {
  if (PLAIN_TEXT.test(text) && !NOT_TEXT.test(text)) return text;
  const escaped = text.replace(/["\\]/g, "\\$&").replace(/[\p{Cc}\xa0\xad]/gu, (invisible) => {
    return `\\x${hexDigits(invisible.charCodeAt(0), 2)}`;
  });
  return `"${escaped}"`;
}

export function writePort(port: number): string {
  return "problem" in readPort(String(port)) ? `"${hex(port)}"` : hex(port);
}

export function writeVersion(byte: number): string {
  return `${hexDigits(byte >> 4)}.${hexDigits(byte & 0xf)}`;
}

export function writeList(items: readonly (string | number)[]): string {
  return `[${items.join(", ")}]`;
}

/** A mapping on one line, without the keys whose value is undefined. */
export function writeFlow(fields: Readonly<Record<string, string | number | undefined>>): string {
  return `{ ${writeFields(fields).join(", ")} }`;
}

/** A line for each key whose value is not undefined. */
export function writeFields(
  fields: Readonly<Record<string, string | number | undefined>>,
): string[] {
  return Object.entries(fields).flatMap(([key, value]) =>
    value === undefined ? [] : `${key}: ${value}`,
  );
}

export function writeBytes(key: string, bytes: Uint8Array): string[] {
  if (bytes.length <= 1) return [`${key}: "${hexBytes(bytes)}"`];
  if (bytes.length <= BYTES_PER_LINE) return [`${key}: ${hexBytes(bytes)}`];
  const rows = Array.from({ length: Math.ceil(bytes.length / BYTES_PER_LINE) }, (_, row) =>
    hexBytes(bytes.subarray(row * BYTES_PER_LINE, (row + 1) * BYTES_PER_LINE)),
  );
  return [`${key}: |`, ...indent(rows)];
}

/** A key with a list under it, each item given as its lines; nothing for an empty list. */
export function writeItems(key: string, items: readonly (readonly string[])[]): string[] {
  if (items.length === 0) return [];
  const lines = items.flatMap(([first = "{}", ...rest]) => [`- ${first}`, ...indent(rest)]);
  return [`${key}:`, ...indent(lines)];
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
