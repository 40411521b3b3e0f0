import type { Reservation } from "../problem.js";

/** The order in which Linux tries interrupt lines. */
export const IRQ_PREFERENCE: readonly number[] = [
  5, 10, 11, 12, 9, 14, 15, 7, 3, 4, 13, 0, 1, 6, 8, 2,
];

/** The order in which Linux tries DMA channels. */
export const DMA_PREFERENCE: readonly number[] = [1, 3, 5, 6, 7, 0, 2, 4];

/** The line behind a card's IRQ number: the AT wires the slot's IRQ 2 pin to line 9. */
export function irqLine(irq: number): number {
  return irq === 2 ? 9 : irq;
}

/** What the devices of every AT board hold. */
export function boardReservations(): Reservation[] {
  return [
    { kind: "io", start: 0, size: 0x100, holder: "the system board" },
    { kind: "irq", start: 0, size: 1, holder: "the timer" },
    { kind: "irq", start: 1, size: 1, holder: "the keyboard" },
    { kind: "irq", start: 2, size: 1, holder: "the interrupt cascade" },
    { kind: "irq", start: 8, size: 1, holder: "the real-time clock" },
    { kind: "irq", start: 13, size: 1, holder: "the coprocessor" },
    { kind: "dma", start: 4, size: 1, holder: "the DMA cascade" },
  ];
}

/** The two ports that no range may contain while ISA PnP cards are being talked to. */
export function isaPnpReservations(readPort: number): Reservation[] {
  const port = { kind: "io", size: 1, ignoresAliases: true } as const;
  return [
    { ...port, start: readPort, holder: "the ISA PnP read port" },
    { ...port, start: 0xa79, holder: "the ISA PnP write port" },
  ];
}
