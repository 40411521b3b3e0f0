/// <reference lib="esnext.disposable" preserve="true" />
export { eisaBus, eisaBusModule, eisaDriver, type EisaBus } from "./bus.js";
export { EisaDevice, type EisaCard, type EisaDeviceId, type EisaDriver } from "./device.js";
export type { EisaRoot, EisaRootOptions } from "./root.js";
export { eisaRegionIndex, eisaRegions, scanEisaSlots, type EisaSlots } from "./slot.js";
export { virtualRootModule, type VirtualRootOptions } from "./virtual-root.js";
