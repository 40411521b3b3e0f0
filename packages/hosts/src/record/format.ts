// A record is JSON Lines: a `Header`, and then one `Entry` a line. Bytes are written {"hex": "..."}.
import type { Resource } from "@plugbus/pnp-format";

export const FORMAT = "plugbus-record";
export const VERSION = 1;

export interface Header {
  readonly format: typeof FORMAT;
  readonly version: typeof VERSION;
  /** The optional members that the host had, such as "acpi". */
  readonly features: readonly string[];
  readonly reserved: readonly Resource[];
  readonly warnings: readonly string[];
}

/** A call of the host, written when it returns, and so after the callbacks that it ran. */
export interface CallEntry {
  /** With its arguments, such as "outb 0x0279 0x03". */
  readonly call: string;
  readonly result?: unknown;
  readonly error?: { readonly code: unknown; readonly message: string };
}

/** The host ran a timer or an interrupt handler. They are numbered in the order they were set. */
export interface CallbackEntry {
  readonly callback: number;
  /** The call that it interrupted. Left out, the program was idle. */
  readonly during?: string | undefined;
}

/** The clock was read, and had moved. */
export interface TimeEntry {
  readonly now: number;
}

/** The clock's pending timers were listed, and had changed. Each has a number and its due time. */
export interface TimersEntry {
  readonly timers: readonly (readonly [number, number])[];
}

export type Entry = CallEntry | CallbackEntry | TimeEntry | TimersEntry;

export function toHex(bytes: Uint8Array): string {
  return Buffer.from(bytes).toString("hex");
}

export function encodeValue(value: unknown): string {
  // A Buffer turns itself into JSON before the replacer is called, so this looks in the holder.
  return JSON.stringify(value, function (this: Record<string, unknown>, key, member: unknown) {
    const original = this[key];
    return original instanceof Uint8Array ? { hex: toHex(original) } : member;
  });
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

/** Throws a SyntaxError for text that `encodeValue` cannot have written. */
export function decodeValue(text: string): unknown {
  return JSON.parse(text, (_, member: unknown) => {
    if (!isObject(member) || typeof member.hex !== "string") return member;
    const bytes = new Uint8Array(Buffer.from(member.hex, "hex"));
    if (2 * bytes.length !== member.hex.length) throw new SyntaxError("bad hex digits");
    return bytes;
  });
}
