/// <reference lib="esnext.disposable" preserve="true" />
export type { Clock } from "./clock.js";
export type { AcpiNamespace, AcpiValue, BiosArgument, BiosCalls } from "./firmware.js";
export type { Host } from "./host.js";
export type { InterruptLines } from "./interrupts.js";
export type { MemoryIo } from "./memory.js";
export type { PortIo, PortStep } from "./ports.js";
