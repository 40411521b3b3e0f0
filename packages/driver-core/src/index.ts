/// <reference lib="esnext.disposable" preserve="true" />
export { isPromise, type MaybePromise } from "@plugbus/revocable";
export type { AsyncContext } from "./async/callbacks.js";
export type { Stall } from "./async/stalls.js";
export { andThen, runSteps, wait, type Steps } from "./async/steps.js";
export { ioctlFields, ioctlNumber, type IoctlFields } from "./character/ioctl.js";
export type {
  CharacterDevice,
  CharacterDeviceOptions,
  CharacterDevices,
  NumberRange,
  NumberRangeOptions,
} from "./character/numbers.js";
export type { OpenFile, OpenOptions } from "./character/open-file.js";
export type {
  FileCall,
  FileOperations,
  IoctlArgument,
  OpenOperation,
} from "./character/operations.js";
export { WaitQueue } from "./character/wait-queue.js";
export { errorCode, KernelError, toKernelError, type ErrorCode, type Evidence } from "./errors.js";
export type { KernelLog, LogEntry, Logger, LogLevel } from "./events/log.js";
export type { Uevent, UeventAction, UeventVariables } from "./events/uevents.js";
export type { Attribute, Attributes } from "./fs/attributes.js";
export type { FileStat, FileSystem } from "./fs/file-system.js";
export type { CharacterNode, DirectoryNode, FileNode, FsNode, LinkNode } from "./fs/nodes.js";
export { linesFile } from "./fs/views.js";
export { Kernel, type Acquisition, type KernelOptions } from "./kernel.js";
export type { DeviceLink, LinkOptions, LinkState } from "./links/link.js";
export type {
  Bus,
  BusEventKind,
  BusType,
  ClassType,
  DeviceClass,
  DeviceInterface,
} from "./model/bus.js";
export type { Device, DeviceNumber, DeviceOptions, DeviceState } from "./model/device.js";
export type { BoundCallbacks, Driver, RegisteredDriver } from "./model/driver.js";
export {
  definePlugin,
  platformDriver,
  type PlatformBus,
  type PlatformDeviceOptions,
  type PlatformDriver,
} from "./model/platform.js";
export type { DeviceInfo, LinkInfo } from "./model/snapshot.js";
export type { KernelCommandLine } from "./modules/command-line.js";
export {
  defineModule,
  type LoadedModule,
  type Module,
  type ModuleBasics,
  type ModuleInfo,
  type Modules,
} from "./modules/module.js";
export {
  parameter,
  parseInteger,
  type Parameter,
  type ParameterOptions,
  type ParameterTypes,
  type ParameterValues,
} from "./modules/parameters.js";
export type { PowerState } from "./power/power.js";
export { Registration, undoneBy } from "./registration.js";
export { BoundDevice, type BindingToken } from "./scope/bound-device.js";
export type { Devres } from "./scope/devres.js";
export type { Held, ReleaseOptions, ResourceGroup, Scope } from "./scope/scope.js";
export { defineService, type Service } from "./scope/services.js";
