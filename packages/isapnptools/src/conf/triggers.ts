export interface Trigger {
  /** The argument of MODE. */
  readonly mode: string;
  /** The bit by which an IRQ tag offers it. */
  readonly flag: number;
  /** The value of the type register. */
  readonly register: number;
  readonly words: string;
}

export const TRIGGERS: readonly Trigger[] = [
  { mode: "+E", flag: 0x01, register: 2, words: "High true, edge sensitive" },
  { mode: "-E", flag: 0x02, register: 0, words: "Low true, edge sensitive" },
  { mode: "+L", flag: 0x04, register: 3, words: "High true, level sensitive" },
  { mode: "-L", flag: 0x08, register: 1, words: "Low true, level sensitive" },
];

export function triggersOf(flags: number): Trigger[] {
  return TRIGGERS.filter(({ flag }) => flags & flag);
}
