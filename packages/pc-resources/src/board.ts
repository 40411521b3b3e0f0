import type { Holding } from "./holding.js";

export type BoardKind = "at" | "xt";

function held(kind: Holding["kind"], start: number, size: number, name: string): Holding {
  return { kind, start, size, name, busy: true };
}

/** The board decodes all the ports below 0x100 (0xc0 in an XT), also those between its named devices. */
export function boardPorts(board: BoardKind): Holding {
  return held("io", 0, board === "xt" ? 0xc0 : 0x100, "system board");
}

/** The devices of every board of a kind, under Linux's names for them. */
export function boardDevices(board: BoardKind): Holding[] {
  if (board === "xt") {
    return [
      held("io", 0x00, 0x20, "dma1"),
      held("io", 0x20, 2, "pic1"),
      held("io", 0x40, 4, "timer0"),
      held("io", 0x60, 4, "keyboard"),
      held("io", 0x80, 0x10, "dma page reg"),
      held("irq", 0, 1, "timer"),
      held("irq", 1, 1, "keyboard"),
      held("dma", 0, 1, "refresh"),
    ];
  }
  return [
    held("io", 0x00, 0x20, "dma1"),
    held("io", 0x20, 2, "pic1"),
    held("io", 0x40, 4, "timer0"),
    held("io", 0x50, 4, "timer1"),
    held("io", 0x60, 1, "keyboard"),
    held("io", 0x64, 1, "keyboard"),
    held("io", 0x70, 2, "rtc_cmos"),
    held("io", 0x80, 0x10, "dma page reg"),
    held("io", 0xa0, 2, "pic2"),
    held("io", 0xc0, 0x20, "dma2"),
    held("io", 0xf0, 0x10, "fpu"),
    held("irq", 0, 1, "timer"),
    held("irq", 1, 1, "i8042"),
    held("irq", 2, 1, "cascade"),
    held("irq", 8, 1, "rtc0"),
    held("irq", 13, 1, "fpu"),
    held("dma", 4, 1, "cascade"),
  ];
}
