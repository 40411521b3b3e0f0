import { concatBytes, numberBytes, readNumber } from "../bytes.js";
import type { IrqDescriptor } from "../resources.js";
import { encodeTag } from "../tags/encode.js";

export const EXTENDED_INTERRUPT = 0x89;
const FLAGS_OFFSET = 3;
const COUNT_OFFSET = 4;
const TABLE_OFFSET = 5;
const CONSUMER = 0x01;
const ISA_LINES = 16;

/** ACPI gives trigger and polarity a bit each, where ISA PnP has a bit for each of the four pairs. */
interface FlagLayout {
  readonly edge: number;
  readonly activeLow: number;
  readonly shared: number;
}

const SHORT_FORM: FlagLayout = { edge: 0x01, activeLow: 0x08, shared: 0x10 };
const EXTENDED_FORM: FlagLayout = { edge: 0x02, activeLow: 0x04, shared: 0x08 };
const PnpTrigger = { highEdge: 1, lowEdge: 2, highLevel: 4, lowLevel: 8 } as const;

function descriptorOf(lines: readonly number[], byte: number, layout: FlagLayout): IrqDescriptor {
  const { highEdge, lowEdge, highLevel, lowLevel } = PnpTrigger;
  const [high, low] = byte & layout.edge ? [highEdge, lowEdge] : [highLevel, lowLevel];
  const flags = byte & layout.activeLow ? low : high;
  return { kind: "irq", lines, flags, ...((byte & layout.shared) !== 0 && { shareable: true }) };
}

function flagByteOf({ flags, shareable }: IrqDescriptor, layout: FlagLayout): number {
  const { highEdge, lowEdge, highLevel, lowLevel } = PnpTrigger;
  // ACPI can state one trigger, so of several the first is taken.
  const trigger = [highEdge, lowEdge, highLevel, lowLevel].find((bit) => flags & bit) ?? highEdge;
  return (
    (trigger & (highEdge | lowEdge) ? layout.edge : 0) |
    (trigger & (lowEdge | lowLevel) ? layout.activeLow : 0) |
    (shareable ? layout.shared : 0)
  );
}

export function readShortInterrupt(lines: readonly number[], flagByte?: number): IrqDescriptor {
  return descriptorOf(lines, flagByte ?? SHORT_FORM.edge, SHORT_FORM);
}

function tableEnd(bytes: Uint8Array): number {
  return TABLE_OFFSET + 4 * readNumber(bytes, COUNT_OFFSET, 1);
}

/** Undefined if the descriptor is too short for the numbers that it announces. */
export function readExtendedInterrupt(bytes: Uint8Array): IrqDescriptor | undefined {
  if (tableEnd(bytes) > bytes.length) return undefined;
  const lines = new Set<number>();
  for (let at = TABLE_OFFSET; at < tableEnd(bytes); at += 4) lines.add(readNumber(bytes, at, 4));
  const rising = [...lines].sort((a, b) => a - b);
  return descriptorOf(rising, readNumber(bytes, FLAGS_OFFSET, 1), EXTENDED_FORM);
}

function extendedInterrupt(
  flagByte: number,
  lines: readonly number[],
  source: ArrayLike<number> = [],
): Uint8Array {
  const table = lines.flatMap((line) => numberBytes(line, 4));
  const body = concatBytes([[flagByte], numberBytes(lines.length, 1), table, source]);
  return concatBytes([[EXTENDED_INTERRUPT], numberBytes(body.length, 2), body]);
}

/** The shortest descriptor that can say it. */
export function encodeInterrupt(descriptor: IrqDescriptor): Uint8Array {
  const { lines } = descriptor;
  if (lines.some((line) => line >= ISA_LINES)) {
    return extendedInterrupt(CONSUMER | flagByteOf(descriptor, EXTENDED_FORM), lines);
  }
  const flags = flagByteOf(descriptor, SHORT_FORM);
  return encodeTag({ type: "irq", lines, ...(flags !== SHORT_FORM.edge && { flags }) });
}

/** An extended descriptor with other numbers; its flags and the name of its controller stay. */
export function withExtendedLines(bytes: Uint8Array, lines: readonly number[]): Uint8Array {
  const flagByte = readNumber(bytes, FLAGS_OFFSET, 1);
  return extendedInterrupt(flagByte, lines, bytes.subarray(tableEnd(bytes)));
}
