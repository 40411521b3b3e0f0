/// <reference lib="esnext.disposable" preserve="true" />
export type { DmaBuffer } from "./dma/buffer.js";
export type { DmaChannel, DmaTransfer } from "./dma/channel.js";
export type { DmaLimits } from "./dma/pool.js";
export { installFirmwareReader, requestFirmware, type FirmwareReader } from "./firmware.js";
export { formatResource, type Holding } from "./holding.js";
export { PcDevice } from "./pc-device.js";
export {
  installPcResources,
  pcResources,
  type IrqOptions,
  type PcResources,
} from "./pc-resources.js";
export { RegisterMap, type RegisterAccess } from "./register-map.js";
export type { MemoryWindow, PortWindow } from "./windows.js";
