import type { MemoryIo } from "@plugbus/host-io";
import { readDescription } from "@plugbus/machine-description";
import { hex } from "@plugbus/pnp-format";
import { createVirtualPc, type VirtualPc, type VirtualPcOptions } from "@plugbus/virtual-pc";

const CARD_PORTS = 0x10;
/** The two 8237s and their page registers, in rows of 16 ports. */
const DMA_PORT_ROWS = [0x00, 0x80, 0xc0, 0xd0];
const PAGE_REGISTERS = [0x87, 0x83, 0x81, 0x82, 0x8f, 0x8b, 0x89, 0x8a];
const PAGE_SIZE = 0x1_0000;
export const FIRST_WORD_CHANNEL = 5;

/** Where QEMU has a Sound Blaster, and the file that it plays into. */
export interface TappedCard {
  readonly base: number;
  readonly irq: number;
  readonly dma: readonly number[];
  readonly wav: string;
}

/**
 * QEMU cannot record the very samples: its mixer resamples them and drops the last, and without the
 * mixer it aborts at a block whose length is no multiple of 4. So a virtual card listens to the
 * driver's commands, and takes a block from QEMU's RAM whenever QEMU's card reports one as played.
 */
export class WavTap {
  readonly #card: TappedCard;
  readonly #pc: VirtualPc;

  constructor(card: TappedCard, files: VirtualPcOptions["files"]) {
    const { base, dma, wav } = card;
    const io = `${hex(base)}-${hex(base + CARD_PORTS - 1)}`;
    const isa = [{ chip: { name: "sb16", wav }, io, dma }];
    this.#card = card;
    this.#pc = createVirtualPc(readDescription(JSON.stringify({ version: 1, isa })), { files });
  }

  /** Reads matter too, since one of an 8237 turns its flip-flop. */
  hear(port: number, written?: number): void {
    const isCard = port >= this.#card.base && port < this.#card.base + CARD_PORTS;
    if (!isCard && !DMA_PORT_ROWS.includes(port & ~0xf)) return;
    const { ports } = this.#pc.host;
    if (written === undefined) ports.read8(port);
    else ports.write8(port, written);
  }

  /** The virtual card's clock stands still, except here, where it runs to the end of the block. */
  hearEdges(edges: number, qemuMemory: MemoryIo): void {
    if (!(edges & (1 << this.#card.irq))) return;
    const { clock, memory, ports } = this.#pc.host;
    const [blockEnd] = clock.pendingTimers?.() ?? [];
    if (!blockEnd) return;
    for (const channel of this.#card.dma) {
      const pages = channel < FIRST_WORD_CHANNEL ? 1 : 2;
      const start = (ports.read8(PAGE_REGISTERS[channel] ?? 0) & -pages) * PAGE_SIZE;
      memory.write(start, qemuMemory.read(start, pages * PAGE_SIZE));
    }
    clock.delay(blockEnd.due - clock.now());
  }

  powerCycle(): void {
    this.#pc.powerCycle();
  }

  save(): void {
    this.#pc.flush();
  }
}
