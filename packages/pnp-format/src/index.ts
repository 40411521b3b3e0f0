export { readAcpiOptions, readAcpiResources } from "./acpi/read.js";
export type { AcpiOptions, AcpiResource, AcpiResources } from "./acpi/read.js";
export { encodeAcpiOptions, writeAcpiResources } from "./acpi/write.js";
export { BiosFunction, BiosHeader, BiosStatus, BiosValue } from "./bios/interface.js";
export { BiosNodeFlag, BiosNodeOffset, encodeBiosNode, readBiosNode } from "./bios/node.js";
export type { BiosNode, BiosNodeFields } from "./bios/node.js";
export { bitsOf, byteSum, concatBytes, maskOf, numberBytes, readNumber } from "./bytes.js";
export type { Fault, FaultCode } from "./faults.js";
export { parseIdNames } from "./id-names.js";
export { normalizeEisaId, normalizePnpId, packId, unpackEisaId, unpackPnpId } from "./ids.js";
export { readCard } from "./isapnp/card.js";
export type { Card, LogicalDevice } from "./isapnp/card.js";
export {
  compareIsolationOrder,
  decodeIdentifier,
  encodeIdentifier,
  IDENTIFIER_LENGTH,
  identifierBit,
  identifierChecksum,
  initiationKey,
} from "./isapnp/identifier.js";
export type { Identifier } from "./isapnp/identifier.js";
export { IsaPnpPort, IsaPnpRegister, IsaPnpValue } from "./isapnp/registers.js";
export { printable, printableLines } from "./printable.js";
export {
  contains,
  descriptorsOfSet,
  irqLine,
  isSameResource,
  overlaps,
  plainResource,
  stepOf,
  xtIrqLine,
} from "./resources.js";
export type {
  Descriptor,
  DeviceOptions,
  DmaDescriptor,
  IoDescriptor,
  IrqDescriptor,
  MemoryDescriptor,
  OptionEntry,
  Resource,
  ResourceKind,
} from "./resources.js";
export { readAllocated, writeAllocated } from "./tags/allocated.js";
export { encodeTag, encodeTags } from "./tags/encode.js";
export { descriptorOfTag, readOptions } from "./tags/options.js";
export { pullTags, readTags } from "./tags/stream.js";
export type { TagStream } from "./tags/stream.js";
export type { LocatedTag, Tag } from "./tags/tag.js";
export { formatRange, formatResource, hex, hexBytes, hexDigits, parseHexBytes } from "./text.js";
