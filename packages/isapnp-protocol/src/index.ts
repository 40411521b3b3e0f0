/// <reference lib="esnext.disposable" preserve="true" />
export { isaPnpCards, isaPnpProtocol } from "./kernel/module.js";
export type { DamagedCard, IsaPnpCards } from "./kernel/scanner.js";
export { IsaPnpTraceDecoder, type IsaPnpOperation, type PortAccess } from "./trace/decoder.js";
export { isolateCard, numberCards } from "./wire/isolation.js";
export type {
  IsolationBit,
  IsolationRound,
  NumberedCard,
  NumberingOptions,
} from "./wire/isolation.js";
export { checkPortRange, type RangeCheckFailure } from "./wire/range-check.js";
export { isReadPort, readPortCandidates } from "./wire/read-ports.js";
export {
  readCardImage,
  readIdentifier,
  readResourceByte,
  resourceDataReader,
} from "./wire/resource-data.js";
export { IsaPnpWire, type WireHost } from "./wire/wire.js";
