import type { Resource } from "@plugbus/pnp-format";
import type { Reservation } from "../problem.js";

/** The order in which Linux tries interrupt lines. */
export const IRQ_PREFERENCE: readonly number[] = [
  5, 10, 11, 12, 9, 14, 15, 7, 3, 4, 13, 0, 1, 6, 8, 2,
];

/** The order in which Linux tries DMA channels. */
export const DMA_PREFERENCE: readonly number[] = [1, 3, 5, 6, 7, 0, 2, 4];

/** What the bare board holds. An XT has one interrupt controller and one DMA controller. */
export function boardReservations(board: "at" | "xt" = "at"): Reservation[] {
  const timerAndKeyboard: Reservation[] = [
    { kind: "io", start: 0, size: board === "xt" ? 0xc0 : 0x100, holder: "the system board" },
    { kind: "irq", start: 0, size: 1, holder: "the timer" },
    { kind: "irq", start: 1, size: 1, holder: "the keyboard" },
  ];
  if (board === "xt") {
    return [...timerAndKeyboard, { kind: "dma", start: 0, size: 1, holder: "the memory refresh" }];
  }
  return [
    ...timerAndKeyboard,
    { kind: "irq", start: 2, size: 1, holder: "the interrupt cascade" },
    { kind: "irq", start: 8, size: 1, holder: "the real-time clock" },
    { kind: "irq", start: 13, size: 1, holder: "the coprocessor" },
    { kind: "dma", start: 4, size: 1, holder: "the DMA cascade" },
  ];
}

/** The memory below 1 MiB that no card may cover, on any board. */
export function systemMemoryReservations(): Reservation[] {
  return [
    { kind: "mem", start: 0, size: 0xa0000, holder: "RAM" },
    { kind: "mem", start: 0xf0000, size: 0x10000, holder: "the system ROM" },
  ];
}

/** The ports of slot 0, where an EISA board has its own registers and its configuration RAM. */
export function eisaBoardReservations(): Reservation[] {
  const holder = "the EISA mainboard";
  return [0x400, 0x800, 0xc00].map((start) => ({ kind: "io", start, size: 0x100, holder }));
}

/** An EISA board has no register here. No plan uses these ports, but a card that is set to them works. */
export const EISA_UNUSED_PORTS: Resource = { kind: "io", start: 0x420, size: 0x40 };

/** Video memory and the video BIOS. Nearly every PC has them, whether or not it is described so. */
export const VIDEO_AREA: Resource = { kind: "mem", start: 0xa0000, size: 0x28000 };

/** The two ports that no range may contain while ISA PnP cards are being talked to. */
export function isaPnpReservations(readPort: number): Reservation[] {
  const port = { kind: "io", size: 1, ignoresAliases: true } as const;
  return [
    { ...port, start: readPort, holder: "the ISA PnP read port" },
    { ...port, start: 0xa79, holder: "the ISA PnP write port" },
  ];
}
