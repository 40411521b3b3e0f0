/** One kind of correction to the options that a device reports. */
export type Fix =
  /** Each set's first port range is followed by copies at these distances. */
  | { readonly kind: "add-port-copies"; readonly offsets: readonly number[] }
  /** A set's port range at this position, if it has one fixed base, gets a higher maximum. */
  | { readonly kind: "widen-port"; readonly position: number; readonly by: number }
  /** In the sets, these replace every list of IRQs and of 8-bit DMA channels. */
  | {
      readonly kind: "replace-masks";
      readonly lines: readonly number[];
      readonly channels: readonly number[];
    }
  /** If exactly one IRQ stands outside the sets, it becomes optional. */
  | { readonly kind: "optional-irq" }
  /** Every set is offered again at the lowest priority, with its IRQs optional. */
  | { readonly kind: "optional-irq-sets" };

export interface Quirk {
  readonly ids: readonly string[];
  readonly fix: Fix;
}

export const QUIRKS: readonly Quirk[] = [
  // The EMU8000 wavetable uses three port ranges, and the AWE cards declare one.
  {
    ids: ["CTL0021", "CTL0022", "CTL0023"],
    fix: { kind: "add-port-copies", offsets: [0x400, 0x800] },
  },
  // The Sound Blaster 16 declares its FM ports at 0x388 only, and can put them higher.
  {
    ids: ["CTL0001", "CTL0031", "CTL0041", "CTL0042", "CTL0043", "CTL0044", "CTL0045"],
    fix: { kind: "widen-port", position: 2, by: 0x70 },
  },
  // The Sound Blaster part of the CMI8330 lists lines and channels on which it does not work.
  { ids: ["@X@0001"], fix: { kind: "replace-masks", lines: [5, 7, 10], channels: [1, 3] } },
  // These MIDI ports ask for an IRQ, and can be polled.
  { ids: ["ADS7151"], fix: { kind: "optional-irq" } },
  { ids: ["ADS7181", "AZT0002"], fix: { kind: "optional-irq-sets" } },
];
