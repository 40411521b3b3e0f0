/// <reference lib="esnext.disposable" preserve="true" />
export { isaBus, IsaDevice, registerIsaDriver, type IsaDriver } from "./bus.js";
export {
  isaDriver,
  isaDriverWithIrq,
  maxIsaDevices,
  type IsaCard,
  type IsaCardDriver,
} from "./modules.js";
export type { IsaSearch } from "./search.js";
