import type { Clock } from "@plugbus/host-io";
import type { MediaFiles } from "../media/files.js";

/** The interrupt line and DMA channels that a chip's card is set to. */
export interface ChipSettings {
  readonly irq: number | undefined;
  readonly dma: readonly number[];
}

/** How far the DMA controller served a request. */
export interface DmaResult {
  /** Bytes moved. They are fewer than asked for if the channel is masked or its count ran out. */
  readonly length: number;
  /** The channel's count ran out. A request ends there even if the channel auto-initialises. */
  readonly terminalCount: boolean;
}

/**
 * A chip's DMA request and acknowledge pins. Both calls return undefined if the card is not set to
 * that channel, or if software has never programmed it and has no other channel open. Channels 5
 * to 7 move whole words.
 */
export interface DmaPins {
  toMemory(channel: number, bytes: Uint8Array): DmaResult | undefined;
  fromMemory(channel: number, into: Uint8Array): DmaResult | undefined;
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
  readonly dma?: DmaPins | undefined;
  /** Opens the files that options and actions name. Without it, drives start empty. */
  readonly files?: MediaFiles | undefined;
  /** Reports a driver's mistake that real hardware would suffer in silence. */
  hint?(code: string, message: string): void;
}

/** A device's registers. A window is one port range of the device, numbered from 0. */
export interface Chip {
  read8(window: number, offset: number): number;
  write8(window: number, offset: number, value: number): void;
  /** Returns undefined where the register is 8 bits wide; the bus then makes two byte cycles. */
  read16?(window: number, offset: number): number | undefined;
  /** Returns false where the register is 8 bits wide. */
  write16?(window: number, offset: number, value: number): boolean;
  /**
   * Memory of its own, behind the device's memory ranges, which are numbered from 0 as well.
   * Without these two, the ranges hold plain RAM. With only the first, they are ROM.
   */
  readMemory?(window: number, offset: number, length: number): Uint8Array;
  writeMemory?(window: number, offset: number, bytes: Uint8Array): void;
  /**
   * Moves the DMA data that is due by now. It is called whenever software could see or change the
   * outcome, so a chip needs no timer for each byte, and can retry a channel that was masked.
   */
  serviceDma?(): void;
  /** The datasheet's name for the register that an access would reach now. */
  registerName?(window: number, offset: number, direction: "read" | "write"): string | undefined;
  /** Writes what has changed in its media to their files. */
  flush?(): void;
  /** Returns to the state of power-on. */
  reset(): void;
  /** The whole state, as data that survives JSON. */
  save(): unknown;
  restore(state: unknown): void;
}

/** What a read gives when no register drives the data lines. */
export const UNDRIVEN = 0xff;
