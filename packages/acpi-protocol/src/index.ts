/// <reference lib="esnext.disposable" preserve="true" />
export { pnpAcpi, acpiProtocol, type PnpAcpiService } from "./module.js";
