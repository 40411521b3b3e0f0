/// <reference lib="esnext.disposable" preserve="true" />
export { isPromise, type MaybePromise } from "@plugbus/revocable";
export {
  errorCode,
  KernelError,
  toKernelError,
  type ErrorCode,
  type Evidence,
} from "./base/errors.js";
export type { KernelLog, LogEntry, Logger, LogLevel } from "./base/log.js";
export { Registration, undoneBy } from "./base/registration.js";
export { andThen, runSteps, wait, type Steps } from "./base/steps.js";
export { ioctlFields, ioctlNumber, type IoctlFields } from "./character/ioctl.js";
export type {
  CharacterDevice,
  CharacterDeviceOptions,
  CharacterDevices,
  NumberRange,
  NumberRangeOptions,
} from "./character/numbers.js";
export type { OpenFile, OpenOptions, PollOptions } from "./character/open-file.js";
export type {
  FileCall,
  FileOperations,
  IoctlArgument,
  OpenFlags,
  OpenOperation,
  Readiness,
} from "./character/operations.js";
export { Kernel } from "./kernel.js";
export type { Attribute, Attributes, BinaryAttribute } from "./model/attributes.js";
export { BoundDevice, type BindingToken } from "./model/bound-device.js";
export type {
  Bus,
  BusEventKind,
  BusType,
  ClassType,
  DeviceClass,
  DeviceInterface,
} from "./model/bus.js";
export type { Device, DeviceNumber, DeviceOptions, DeviceState } from "./model/device.js";
export type { BoundCallbacks, Driver, RegisteredDriver, SuspendTarget } from "./model/driver.js";
export type { DeviceLink, LinkOptions, LinkState } from "./model/link.js";
export type { DeviceInfo, LinkInfo } from "./model/snapshot.js";
export type { Uevent, UeventAction, UeventVariables } from "./model/uevents.js";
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
export type { KernelOptions } from "./parts.js";
export type {
  PlatformBus,
  PlatformDeviceOptions,
  PlatformDriver,
} from "./platform/platform-bus.js";
export { definePlugin, platformDriver } from "./platform/plugin.js";
export type { PowerState, Syscore } from "./power/power.js";
export type { AsyncContext } from "./scheduling/async-context.js";
export type { Stall } from "./scheduling/requests.js";
export type { Devres } from "./scope/devres.js";
export type { Acquisition } from "./scope/runtime.js";
export type { Held, ReleaseOptions, ResourceGroup, Scope } from "./scope/scope.js";
export { defineService, type Service } from "./scope/services.js";
export { WorkQueue } from "./scope/work-queue.js";
export type { KernelClock } from "./time/clock.js";
export { Completion } from "./time/completion.js";
export { Mutex } from "./time/mutex.js";
export { WaitQueue, type WaitOptions } from "./time/wait-queue.js";
export type { Waiter } from "./time/waiter.js";
export {
  linesFile,
  type CharacterNode,
  type DirectoryNode,
  type FileNode,
  type FsNode,
  type LinkNode,
} from "./vfs/nodes.js";
export type { FileStat, FileSystem } from "./views/file-system.js";
