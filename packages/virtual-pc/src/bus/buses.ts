import { irqLine } from "@plugbus/pnp-format";
import { DmaSystem } from "../dma/dma-system.js";
import { createEventTable, type EventTable } from "../events.js";
import { Hints } from "../hints.js";
import { VirtualClock } from "./clock.js";
import { InterruptController } from "./interrupts.js";
import { MemoryBus } from "./memory-bus.js";
import { PortBus } from "./port-bus.js";

/** What every device is wired to. */
export class Buses {
  /** The line that a slot's IRQ pin is wired to. */
  irqLine: (irq: number) => number = irqLine;
  readonly events: EventTable = createEventTable();
  readonly clock: VirtualClock = new VirtualClock();
  readonly interrupts: InterruptController = new InterruptController(this.events);
  readonly ports: PortBus = new PortBus(this.events, this.clock, this.interrupts);
  readonly memory: MemoryBus = new MemoryBus();
  readonly hints: Hints = new Hints(this.events.hint, this.clock);
  readonly dma: DmaSystem = new DmaSystem(this);
}
