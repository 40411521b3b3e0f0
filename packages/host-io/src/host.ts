import type { Clock } from "./clock.js";
import type { AcpiNamespace, BiosCalls } from "./firmware.js";
import type { InterruptLines } from "./interrupts.js";
import type { MemoryIo } from "./memory.js";
import type { PortIo, PortStep } from "./ports.js";

/** Everything that a kernel can see of a PC. */
export interface Host {
  readonly ports: PortIo;
  readonly memory: MemoryIo;
  readonly interrupts: InterruptLines;
  readonly clock: Clock;
  readonly bios: BiosCalls;
  readonly acpi?: AcpiNamespace | undefined;
  /**
   * Does the steps in order, and returns the values read. Only a host on which each read costs a
   * round trip has this. No timer or interrupt handler runs during a batch.
   */
  readonly batch?: ((steps: readonly PortStep[]) => number[]) | undefined;
}
