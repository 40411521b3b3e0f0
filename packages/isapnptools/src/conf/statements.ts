import { hex, IsaPnpRegister, IsaPnpValue, numberBytes, printable } from "@plugbus/pnp-format";
import type { Descriptor, MemoryDescriptor } from "@plugbus/pnp-format";
import { formatIdentity } from "../text/identity.js";
import type { CardIdentity } from "../text/identity.js";
import { SELECTOR } from "./selector.js";
import { triggersOf } from "./triggers.js";

/** A logical device has a row of registers for each of these. */
export type Bank = "io" | "irq" | "dma" | "memory24" | "memory32";

export const MemoryFlag = {
  writable: 0x01,
  cacheable: 0x02,
  highAddress: 0x04,
  width: 0x18,
  shadowable: 0x20,
  expansionRom: 0x40,
} as const;

export const ALL_CONFLICTS_FATAL = "(CONFLICT (IO FATAL)(IRQ FATAL)(DMA FATAL)(MEM FATAL))";

const NAME_WIDTH = 20;
const MEMORY_32_BIT = 0x06;

export function bankOf(descriptor: Descriptor): Bank {
  if (descriptor.kind !== "mem") return descriptor.kind;
  return descriptor.addressBits === 24 ? "memory24" : "memory32";
}

/** For the descriptors of one set, each one's index in its bank. */
export function registerIndexes(descriptors: readonly Descriptor[]): number[] {
  const counts = { io: 0, irq: 0, dma: 0, memory24: 0, memory32: 0 };
  return descriptors.map((descriptor) => counts[bankOf(descriptor)]++);
}

export function hasRegister(descriptor: Descriptor, index: number): boolean {
  return index < IsaPnpRegister[bankOf(descriptor)].length;
}

/** The clause that gives a descriptor a value. */
export function settingClause(
  descriptor: Descriptor,
  index: number,
  start: number,
  { check }: { readonly check: boolean },
): string {
  switch (descriptor.kind) {
    case "io":
      return `(IO ${index} (SIZE ${descriptor.size}) (BASE ${hex(start, 4)})${check ? " (CHECK)" : ""})`;
    case "irq": {
      const mode = triggersOf(descriptor.flags).at(-1)?.mode ?? "+E";
      return `(INT ${index} (IRQ ${start} (MODE ${mode})))`;
    }
    case "dma":
      return `(DMA ${index} (CHANNEL ${start}))`;
    case "mem":
      return descriptor.addressBits === 24
        ? memoryClause(descriptor, index, start, "u")
        : memory32Clauses(descriptor, index, start);
  }
}

/** `limit` says whether the card wants the upper limit or the range's length. */
export function memoryClause(
  { flags, size }: MemoryDescriptor,
  index: number,
  start: number,
  limit: "u" | "r",
): string {
  const mode = (flags & MemoryFlag.width ? "w" : "b") + limit;
  const upper = limit === "u" ? start + size : size;
  return `(MEM ${index} (BASE ${hex(start, 6)}) (MODE ${mode}) (UPPER ${hex(upper, 6)}))`;
}

/** The language has no word for 32-bit memory, so its nine registers are written one by one. */
function memory32Clauses({ flags, size }: MemoryDescriptor, index: number, start: number): string {
  const first = IsaPnpRegister.memory32[index];
  if (first === undefined) return "";
  const width = flags & MemoryFlag.width;
  const isUpperLimit = (flags & MemoryFlag.highAddress) !== 0;
  const control =
    (width === MemoryFlag.width ? MEMORY_32_BIT : width && IsaPnpValue.memory16Bit) |
    (isUpperLimit ? IsaPnpValue.memoryUpperLimit : 0);
  // A length is written as the mask of the address bits that select the range.
  const limit = (isUpperLimit ? start + size : -size) >>> 0;
  const highFirst = (value: number): number[] => Array.from(numberBytes(value, 4)).reverse();
  return [...highFirst(start), control, ...highFirst(limit)]
    .map((byte, offset) => `(REG ${hex(first + offset)} (POKE ${hex(byte, 2)}))`)
    .join(" ");
}

/** Whether CONFIGURE can spell a card's id. */
export function isSpellable(card: CardIdentity): boolean {
  return new RegExp(SELECTOR).test(formatIdentity(card));
}

/** Opens the two parentheses of a device's block. `which` is `CONFIGURE ...` or `CSN ...`. */
export function deviceOpening(which: string, logical: number): string {
  return `(${which} (LD ${logical}`;
}

/** A string cannot hold a double quote, and a backslash in it must be doubled. */
export function nameClause(card: CardIdentity, logical: number, name: string | undefined): string {
  const label = name === undefined ? "" : `{${name.padEnd(NAME_WIDTH)}}`;
  const text = printable(`${formatIdentity(card)}[${logical}]${label}`);
  return `(NAME "${text.replaceAll("\\", "\\\\").replaceAll('"', "'")}")`;
}

/** Comment lines that hold any text safely. */
export function comment(text: string): string {
  return `# ${printable(text)}`;
}
