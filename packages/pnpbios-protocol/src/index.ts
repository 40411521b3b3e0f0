/// <reference lib="esnext.disposable" preserve="true" />
export { PnpBios } from "./calls/bios.js";
export type { BiosConfiguration, DockInfo, EscdInfo, IsaPnpInfo } from "./calls/bios.js";
export { enumerateNodes } from "./calls/enumerate.js";
export type { NodeList } from "./calls/enumerate.js";
export type { BiosInstallation } from "./calls/header.js";
export { BiosCallError } from "./calls/status.js";
export { pnpBios, pnpBiosProtocol } from "./kernel/module.js";
export type { PnpBiosService } from "./kernel/module.js";
export { formatBiosNode } from "./listing/node-text.js";
export type { NodeTextOptions } from "./listing/node-text.js";
export { settingsOfNode } from "./kernel/node-device.js";
