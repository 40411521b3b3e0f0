/** Start values by kind, in the order of a device's descriptors; null leaves one open. */
export interface SettingValues {
  readonly io: readonly (number | null)[];
  readonly mem: readonly (number | null)[];
  readonly irq: readonly (number | null)[];
  readonly dma: readonly (number | null)[];
}

/** What the owner of the machine wants for one device when resources are handed out. */
export interface Wishes {
  readonly pin?: (SettingValues & { readonly set?: number | undefined }) | undefined;
  readonly required: boolean;
  readonly skip: boolean;
}

/** A chip model chosen by name, with that model's own options. */
export interface ChipChoice {
  readonly name: string;
  readonly options: Readonly<Record<string, string | number | boolean>>;
}

/** Left out, the chip is found by the device's ids; null asks for no chip at all. */
export type ChipSetting = ChipChoice | null | undefined;
