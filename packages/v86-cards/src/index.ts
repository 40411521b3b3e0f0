/// <reference lib="esnext.disposable" preserve="true" />
export { attachCards } from "./attach.js";
export type { AttachedCards, AttachOptions } from "./attach.js";
export type { V86Emulator } from "./emulator.js";
