import { quoted } from "./quoted.js";

/** An inclusive range, as first address and length. */
export interface AddressRange {
  readonly start: number;
  readonly size: number;
}

/** A value, or the sentence that says why the text is not one. */
export type Reading<T> = { readonly value: T } | { readonly problem: string };

export function readInteger(written: string): Reading<number> {
  const text = written.trim();
  const hexDigits = /^(?:0x([\da-f]+)|([\da-f]+)h)$/i.exec(text);
  if (hexDigits) return { value: parseInt(hexDigits[1] ?? hexDigits[2] ?? "", 16) };
  // One digit means the same in every base, however many zeros pad it.
  if (/^(?:0*\d|[1-9]\d*)$/.test(text)) return { value: Number(text) };
  if (/^[\da-f]{1,16}$/i.test(text)) {
    const hint = `if it is hexadecimal, write 0x${text.toLowerCase().replace(/^0+(?=.)/, "")}`;
    return {
      problem: `${text} is not a decimal number${text.startsWith("0") ? " (it starts with 0)" : ""}; ${hint}`,
    };
  }
  return { problem: `expected a number such as 0x220, 220h or 544, found ${quoted(text)}` };
}

function isAlignedBlock(first: number, last: number): boolean {
  const size = last - first + 1;
  return size > 1 && Number.isInteger(Math.log2(size)) && first % size === 0;
}

/**
 * Manuals and jumper tables write ports in hexadecimal with no prefix, so 100 to 399 may mean
 * either. Decimal is believed only where it gives a round address and hexadecimal does not.
 */
function mayBeBareHex(first: string, last: string | undefined): boolean {
  if (!/^[1-3]\d\d$/.test(first) || (last !== undefined && !/^\d+$/.test(last))) return false;
  const [decimal, hexadecimal] = [Number(first), parseInt(first, 16)];
  if (last !== undefined && last !== first) {
    const blockInDecimal = isAlignedBlock(decimal, Number(last));
    if (blockInDecimal !== isAlignedBlock(hexadecimal, parseInt(last, 16))) return !blockInDecimal;
  }
  return !(decimal >= 0x100 && decimal % 16 === 0 && hexadecimal % 16 !== 0);
}

function ambiguity(ends: readonly string[]): string {
  const asHex = ends.map((end) => `0x${end}`).join("-");
  const asDecimal = ends.map((end) => `0x${Number(end).toString(16)}`).join("-");
  return `${ends.join("-")} is ambiguous: ports are usually hexadecimal, so write ${asHex} (or ${asDecimal} if decimal was meant)`;
}

export function readPort(written: string): Reading<number> {
  const text = written.trim();
  return mayBeBareHex(text, undefined) ? { problem: ambiguity([text]) } : readInteger(text);
}

/** Reads `first-last`, or one address for a range of length 1. */
export function readRange(written: string, space: "io" | "mem"): Reading<AddressRange> {
  const ends = written.split(/[-–]|\.\./).map((end) => end.trim());
  const [firstText = "", lastText] = ends;
  if (ends.length > 2 || ends.includes("")) {
    return { problem: `expected a range such as 0x2f8-0x2ff, found ${quoted(written)}` };
  }
  const first = readInteger(firstText);
  if ("problem" in first) return first;
  const last = readInteger(lastText ?? firstText);
  if ("problem" in last) return last;
  if (space === "io" && mayBeBareHex(firstText, lastText)) return { problem: ambiguity(ends) };
  // 220-22Fh and 0x220-227 mark one end only; reading the other as decimal would be a silent slip.
  const bare = ends.filter((end) => /^\d\d+$/.test(end));
  if (ends.length === 2 && bare.length === 1 && !ends.includes("0")) {
    return { problem: `${ends.join("-")} mixes hexadecimal and decimal; write both ends with 0x` };
  }
  if (last.value < first.value)
    return { problem: `the range ${ends.join("-")} ends before it starts` };
  return { value: { start: first.value, size: last.value - first.value + 1 } };
}
