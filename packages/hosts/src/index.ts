/// <reference lib="esnext.disposable" preserve="true" />
export { openBridge, type BridgeOptions } from "./bridge/bridge-host.js";
export { bridgeFloppy, type BridgeFloppyOptions } from "./bridge/floppy.js";
export type { BridgeProgress } from "./bridge/session.js";
export type { HostControls, OpenHost } from "./open-host.js";
export { openPortDevice } from "./port-device.js";
export { openQemu, type QemuOptions } from "./qemu/qemu-host.js";
export { recordHost } from "./record/record.js";
export { replayHost } from "./record/replay.js";
