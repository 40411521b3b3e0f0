import type { ChipSetting, Wishes } from "./device.js";

export interface BiosNodeEntry extends Wishes {
  /** One raw device node. */
  readonly bytes: Uint8Array;
  readonly chip?: ChipSetting;
}

export interface PnpBiosDescription {
  readonly nodes: readonly BiosNodeEntry[];
  /** The file that keeps next-boot settings and the ESCD, as written in the description. */
  readonly nvram?: string | undefined;
}

export interface AcpiDeviceEntry extends Wishes {
  readonly path: string;
  readonly hid: string;
  readonly chip?: ChipSetting;
}

export interface AcpiDescription {
  readonly devices: readonly AcpiDeviceEntry[];
}
