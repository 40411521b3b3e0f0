import type { Resource } from "./resources.js";

/** Lower-case hex digits with no prefix, padded with zeros to `width`. */
export function hexDigits(value: number, width = 1): string {
  return value.toString(16).padStart(width, "0");
}

/** `0x220`, padded with zeros to `width` digits. */
export function hex(value: number, width = 1): string {
  return `0x${hexDigits(value, width)}`;
}

/** Two hex digits a byte: `0a 10 10`. */
export function hexBytes(bytes: Iterable<number>, separator = " "): string {
  return Array.from(bytes, (byte) => hexDigits(byte, 2)).join(separator);
}

/** The inverse of {@link hexBytes}, with or without blanks. Undefined for any other text. */
export function parseHexBytes(text: string): Uint8Array | undefined {
  const words = text.split(/\s+/);
  if (words.some((word) => word.length % 2 !== 0 || /[^0-9a-f]/i.test(word))) return undefined;
  const digits = words.join("");
  return Uint8Array.from({ length: digits.length / 2 }, (_, at) =>
    parseInt(digits.slice(2 * at, 2 * at + 2), 16),
  );
}

/** An inclusive range, `0x220-0x22f`. It shows both ends even when they are the same. */
export function formatRange(start: number, size: number): string {
  return `${hex(start)}-${hex(start + size - 1)}`;
}

/** As Linux lists a resource: `io 0x220-0x22f`, `irq 5`, or `dma disabled` for a size of 0. */
export function formatResource({ kind, start, size }: Resource): string {
  if (size === 0) return `${kind} disabled`;
  return kind === "io" || kind === "mem"
    ? `${kind} ${formatRange(start, size)}`
    : `${kind} ${start}`;
}
