/// <reference lib="esnext.disposable" preserve="true" />
export type { ProtocolRig } from "./bench.js";
export { protocolSuite, type ProtocolTest } from "./suite.js";
