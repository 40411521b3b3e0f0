export { descriptorsOfSet } from "./resources.js";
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
