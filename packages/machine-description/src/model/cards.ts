import type { DeviceOptions, Resource } from "@plugbus/pnp-format";
import type { ChipSetting, SettingValues, Wishes } from "./device.js";

export interface LogicalDeviceEntry extends Wishes {
  readonly logical: number;
  readonly chip?: ChipSetting;
  /** The settings that a BIOS left it running with. */
  readonly active?: SettingValues | undefined;
}

export interface IsaPnpCardEntry {
  /** What messages and the shell call it. Unique in the machine. */
  readonly label: string;
  /** The file that the image came from; for an inline card, its name or its place in the list. */
  readonly source: string;
  /** What the card serves: the 9-byte identifier, then the tags. No vendor header. */
  readonly rom: Uint8Array;
  /** False for a card that lies beside the machine until it is plugged in. */
  readonly plugged: boolean;
  /** The card select number that a BIOS gave it. */
  readonly csn?: number | undefined;
  /** Only the logical devices that the description says something about. */
  readonly devices: readonly LogicalDeviceEntry[];
}

export interface JumperedCardEntry extends Wishes {
  /** What messages and the shell call it. Unique in the machine. */
  readonly label: string;
  readonly chip?: ChipSetting;
  readonly plugged: boolean;
  /** Where the jumpers are now, as written on the card: IRQ 2 is not yet turned into 9. */
  readonly resources: readonly Resource[];
  readonly decode: 10 | 16;
  readonly shareIrq: boolean;
  /** Other places for the jumpers, one dependent set for each entry of `settings`. May be empty. */
  readonly settings: DeviceOptions;
  /** For each of those sets, the owner's words for it, such as "JP1 on 2-3". */
  readonly settingLabels: readonly (string | undefined)[];
}
