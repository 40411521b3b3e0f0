import type { ChipSetting } from "./device.js";

export interface EisaSlotEntry {
  readonly slot: number;
  /** Upper case, such as TCM5920. */
  readonly id: string;
  readonly enabled: boolean;
  readonly chip?: ChipSetting;
  /** The line that the configuration utility gave the card. */
  readonly irq?: number | undefined;
}

export interface EisaDescription {
  readonly mainboard?: string | undefined;
  readonly slots: readonly EisaSlotEntry[];
}
