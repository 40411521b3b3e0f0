/** Bounds on what a file can ask for. Each is far above real use. */
export const LIMITS = {
  /** Card select numbers, as in the original tools. */
  cards: 128,
  /** Logical devices on a card, as the register that selects one holds a byte. */
  devices: 256,
  /** ISOLATE and IDENTIFY statements in one file, as each of them talks to every card. */
  scans: 256,
  /** Characters that one run of isapnp prints. */
  output: 4_194_304,
  goneEntries: 4096,
} as const;
