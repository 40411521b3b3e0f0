export { checkIsapnpConf } from "./check/check.js";
export { writeIsapnpConf } from "./conf/write.js";
export type { ConfCard, ConfDevice, WriteConfOptions } from "./conf/write.js";
export { applyIsapnpConf } from "./isapnp/apply.js";
export type { TakenOptions } from "./options.js";
export { pnpdump } from "./pnpdump/pnpdump.js";
export type { PnpdumpOptions, PnpdumpResult } from "./pnpdump/pnpdump.js";
export type { TextFile } from "./text/source.js";
export type { OutputChunk, ToolResult } from "./transcript.js";
