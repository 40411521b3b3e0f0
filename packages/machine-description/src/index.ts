export type { IsaPnpCardEntry, JumperedCardEntry, LogicalDeviceEntry } from "./model/cards.js";
export type { ChipChoice, ChipSetting, SettingValues, Wishes } from "./model/device.js";
export type * from "./model/eisa.js";
export type * from "./model/firmware.js";
export type { MachineDescription, NamedText } from "./model/machine.js";
