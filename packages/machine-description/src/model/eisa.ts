import type { DeviceOptions, Resource } from "@plugbus/pnp-format";
import type { ChipSetting, Wishes } from "./device.js";

export interface EisaSlotEntry {
  /** Its place on the board, 1 to 15: the card's ports start at `slot * 0x1000`. */
  readonly slot: number;
  /** Upper case, such as TCM5920. */
  readonly id: string;
  readonly enabled: boolean;
  readonly chip?: ChipSetting;
  /** The line that the configuration utility gave the card. */
  readonly irq?: number | undefined;
  /** A VLB card, which shows byte i of its id only after 0x80 + i is written to the first. */
  readonly needsPriming?: boolean | undefined;
  /** Its line is level-triggered, so others that say the same may use it too. */
  readonly shareIrq?: boolean | undefined;
  /** The ISA-range ports, memory and DMA channels that the configuration utility gave it. */
  readonly resources?: readonly Resource[] | undefined;
  /** What else the utility offers. Each set has the card's ports, memory, IRQ and DMA, in that order. */
  readonly settings?: DeviceOptions | undefined;
  readonly settingLabels?: readonly (string | undefined)[] | undefined;
  readonly pin?: Wishes["pin"];
}

/** A stretch of the board's slots that the kernel probes as one bus. */
export interface EisaRootEntry {
  /** The first port of its slot 0, a multiple of 0x1000. */
  readonly base: number;
  /** How many slots follow slot 0. */
  readonly slotCount: number;
  readonly dmaMask: number;
  /** Probe the slots even if slot 0 is empty. */
  readonly forceProbe: boolean;
}

export interface EisaDescription {
  readonly mainboard?: string | undefined;
  readonly slots: readonly EisaSlotEntry[];
  /** They do not overlap. Left out, there is the one virtual root, with slots 1 to 8. */
  readonly roots?: readonly EisaRootEntry[] | undefined;
}
