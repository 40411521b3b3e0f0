/// <reference lib="esnext.disposable" preserve="true" />
export { formatResource, type Holding } from "./holding.js";
export { PcDevice } from "./pc-device.js";
export {
  installPcResources,
  pcResources,
  type IrqOptions,
  type PcResources,
} from "./pc-resources.js";
export type { MemoryWindow, PortWindow } from "./windows.js";
