/// <reference lib="esnext.disposable" preserve="true" />
export type { CardInfo, SavedPc } from "./board.js";
export { chipProblem } from "./chip-choice.js";
export type { DeviceInfo } from "./devices.js";
export type { Collision, DmaTransfer, Hint, PcEvents, PortAccess } from "./events.js";
export type { IsaPnpCardSnapshot, IsaPnpState } from "./isapnp/card.js";
export type { NvramStore } from "./pnpbios/nvram.js";
export { createVirtualPc } from "./virtual-pc.js";
export type { VirtualPc, VirtualPcOptions } from "./virtual-pc.js";
