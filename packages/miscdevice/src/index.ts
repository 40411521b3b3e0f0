/// <reference lib="esnext.disposable" preserve="true" />
export { miscDevices, registerMisc, type MiscDevice, type MiscOptions } from "./register.js";
