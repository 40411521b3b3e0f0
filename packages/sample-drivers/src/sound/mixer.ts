import { KernelError, type Attributes, type Device } from "@plugbus/driver-core";
import type { PortIo } from "@plugbus/host-io";
import { RegisterMap } from "@plugbus/pc-resources";
import { parseInRange } from "../support/files.js";

const INDEX = 0x4;
const DATA = 0x5;

/** The left channel's register. The right one follows it. */
const VOLUMES = { master: 0x30, pcm: 0x32, synth: 0x34, cd: 0x36, line: 0x38 };
const VOLUME_SHIFT = 3;
const LOUDEST = 31;

// From here on the registers show how the card is wired and what it is doing.
const IRQ_SELECT = 0x80;
const DMA_SELECT = 0x81;
const INTERRUPT_STATUS = 0x82;
/** In the order of their bits. */
const SELECTABLE_IRQS = [9, 5, 7, 10];

/** The mixer of a Sound Blaster 16. The cache of its registers keeps the volumes over a sleep. */
export class Mixer {
  readonly registers: RegisterMap;
  readonly #ports: PortIo;
  #selected = 0;

  constructor(ports: PortIo) {
    this.#ports = ports;
    this.registers = new RegisterMap({
      read: (register) => {
        this.#select(register);
        return ports.read8(DATA);
      },
      write: (register, value) => {
        this.#select(register);
        ports.write8(DATA, value);
      },
      isVolatile: (register) => register >= IRQ_SELECT,
    });
  }

  /** For the interrupt handler, which may run between the two accesses of another register. */
  pendingInterrupts(): number {
    this.#ports.write8(INDEX, INTERRUPT_STATUS);
    const pending = this.#ports.read8(DATA);
    this.#ports.write8(INDEX, this.#selected);
    return pending;
  }

  /** What the jumpers or the set-up program have chosen. */
  wiring(): { irq: number | undefined; dma: number | undefined; dma16: number | undefined } {
    const [irqs, channels] = [this.registers.read(IRQ_SELECT), this.registers.read(DMA_SELECT)];
    const isChosen = (channel: number): boolean => (channels & (1 << channel)) !== 0;
    return {
      irq: SELECTABLE_IRQS.find((_, bit) => irqs & (1 << bit)),
      dma: [0, 1, 3].find(isChosen),
      dma16: [5, 6, 7].find(isChosen),
    };
  }

  /** A file such as `master_volume` for each input. It takes one level, or a left and a right. */
  attributes(): Attributes<Device> {
    const { registers } = this;
    const entries = Object.entries(VOLUMES).map(([name, left]) => {
      const sides = [left, left + 1];
      // Reading them now fills the cache, so that they can be shown and set during a sleep.
      for (const side of sides) registers.read(side);
      const show = (): string =>
        sides.map((side) => registers.read(side) >> VOLUME_SHIFT).join(" ");
      const store = (_device: Device, text: string): void => {
        const levels = text
          .trim()
          .split(/\s+/)
          .map((word) => parseInRange(word, 0, LOUDEST));
        if (levels.length > 2) throw new KernelError("EINVAL", "expected one level or two");
        sides.forEach((side, at) => {
          registers.update(side, LOUDEST << VOLUME_SHIFT, (levels.at(-at) ?? 0) << VOLUME_SHIFT);
        });
      };
      return [`${name}_volume`, { show, store }] as const;
    });
    return Object.fromEntries(entries);
  }

  #select(register: number): void {
    this.#selected = register;
    this.#ports.write8(INDEX, register);
  }
}
