import type { CardModel, Jumper, PnpModel } from "@plugbus/catalogue";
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
  /** The catalogue's entry, if the description names one. */
  readonly model?: PnpModel | undefined;
  /** The width of its slot; left out, 16. */
  readonly slot?: 8 | 16 | undefined;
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
  /** The entry of the catalogue or of the user's own models, if the description names one. */
  readonly model?: CardModel | undefined;
  /** The model's jumpers. `resources` is always one choice of each. */
  readonly jumpers?: readonly Jumper[] | undefined;
  /** The width of the card or of its slot, whichever is less; left out, 16. */
  readonly slot?: 8 | 16 | undefined;
  /**
   * The section that it comes from, if not `isa`. A device of the board has no `settings`, so that
   * a plan leaves it where programs expect it.
   */
  readonly origin?: "pci" | "onboard" | undefined;
}
