import type { Clock } from "@plugbus/host-io";

/** The interrupt line and DMA channels that a chip's card is set to. */
export interface ChipSettings {
  readonly irq: number | undefined;
  readonly dma: readonly number[];
}

/** Everything that a chip knows of the machine around it. */
export interface ChipWiring {
  readonly clock: Clock;
  /** A 32-bit number that differs from card to card, for such things as a station address. */
  readonly serial: number;
  /** Drives the interrupt pin. Handlers may run inside this call, so make it last in an update. */
  setInterrupt(level: boolean): void;
  settings(): ChipSettings;
  /** Pulls the machine's reset line. */
  resetMachine(): void;
}

/** A device's registers. A window is one port range of the device, numbered from 0. */
export interface Chip {
  read8(window: number, offset: number): number;
  write8(window: number, offset: number, value: number): void;
  /** Returns undefined where the register is 8 bits wide; the bus then makes two byte cycles. */
  read16?(window: number, offset: number): number | undefined;
  /** Returns false where the register is 8 bits wide. */
  write16?(window: number, offset: number, value: number): boolean;
  /** Returns to the state of power-on. */
  reset(): void;
  /** The whole state, as data that survives JSON. */
  save(): unknown;
  restore(state: unknown): void;
}

/** What a read gives when no register drives the data lines. */
export const UNDRIVEN = 0xff;
