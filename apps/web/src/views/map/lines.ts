import type { BoardName } from "@plugbus/catalogue";

/** An XT has one interrupt controller and one DMA controller, and later boards have two of each. */
export function lineCount(board: BoardName | undefined, kind: "irq" | "dma"): number {
  return (kind === "irq" ? 8 : 4) * (board === "xt" ? 1 : 2);
}
