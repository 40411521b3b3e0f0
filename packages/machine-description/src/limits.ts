/** Bounds on one machine. A real board has eight slots or so. */
export const descriptionLimits = {
  /** Cards of one kind: ISA PnP, or jumpered. */
  cards: 128,
  /** Places that one card's jumpers can be moved to. */
  jumperSettings: 256,
  /** Ranges, lines and channels of one jumpered card. */
  jumperedResources: 32,
  /** Those two multiplied, since every setting repeats every resource. */
  jumperDescriptors: 1024,
  /** Reserved ranges of one kind. */
  reservations: 1024,
  /** PnP BIOS nodes, or ACPI devices. A handle is one byte. */
  firmwareDevices: 255,
} as const;
