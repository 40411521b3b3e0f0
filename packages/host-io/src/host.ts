import type { Clock } from "./clock.js";
import type { AcpiNamespace, BiosCalls } from "./firmware.js";
import type { InterruptLines } from "./interrupts.js";
import type { MemoryIo } from "./memory.js";
import type { PortIo } from "./ports.js";

/** Everything that a kernel can see of a PC. */
export interface Host {
  readonly ports: PortIo;
  readonly memory: MemoryIo;
  readonly interrupts: InterruptLines;
  readonly clock: Clock;
  readonly bios: BiosCalls;
  readonly acpi?: AcpiNamespace | undefined;
}
