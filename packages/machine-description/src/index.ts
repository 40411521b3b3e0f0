export type { IsaPnpCardEntry, JumperedCardEntry, LogicalDeviceEntry } from "./model/cards.js";
export type { ChipChoice, ChipSetting, SettingValues, Wishes } from "./model/device.js";
export type * from "./model/eisa.js";
export type * from "./model/firmware.js";
export type { MachineDescription, NamedText } from "./model/machine.js";
export type { DescriptionChecks } from "./checks.js";
export { readDescription } from "./read.js";
export type { ReadOptions } from "./read.js";
export { descriptionJsonSchema } from "./schema.js";
