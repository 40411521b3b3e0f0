/// <reference lib="esnext.disposable" preserve="true" />
export { applyChanges, type Change, type DeviceAddress } from "@plugbus/machine-description";
export { bootMachine, type BootOptions } from "./boot/boot-machine.js";
export { descriptionChecks } from "./boot/checks.js";
export type { HostSource } from "./boot/hardware.js";
export type { DeviceSummary, Machine } from "./boot/machine.js";
export { formatDeviceTable, formatLogEntry } from "./boot/text.js";
export { driverApi, type DriverApi } from "./driver-api.js";
export { planMachine } from "./plan/plan-machine.js";
export { formatPlan } from "./plan/text.js";
export type * from "./plan/types.js";
export { tracePorts, type PortTrace } from "./port-trace.js";
export { heldResources } from "./survey/held-resources.js";
export type { Completion } from "./shell/complete.js";
export { createShell, type Shell, type ShellOutput } from "./shell/shell.js";
