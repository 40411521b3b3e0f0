import { BoundDevice, type Held } from "@plugbus/driver-core";
import type { Clock } from "@plugbus/host-io";
import { pcResources, type IrqOptions, type PcResources } from "./pc-resources.js";
import type { MemoryWindow, PortWindow } from "./windows.js";

/** What the driver of a PC device is handed. Claims go by the driver's name unless given another. */
export class PcDevice<Data = unknown> extends BoundDevice<Data> {
  #clock: Clock | undefined;

  /** Its timers are cancelled at unbind. */
  get clock(): Clock {
    return (this.#clock ??= this.#resources.clockFor(this));
  }

  /** Claims ports now, and revokes the window at unbind. */
  requestPorts(start: number, size: number, name?: string): PortWindow {
    return this.#resources.requestPorts(this, start, size, name);
  }

  requestMemory(start: number, size: number, name?: string): MemoryWindow {
    return this.#resources.requestMemory(this, start, size, name);
  }

  /** Calls `handler` on each interrupt until unbind. IRQ 2 is line 9. */
  requestIrq(irq: number, handler: () => void, options?: IrqOptions): Held {
    return this.#resources.requestIrq(this, irq, handler, options);
  }

  requestDma(channel: number, name?: string): Held {
    return this.#resources.requestDma(this, channel, name);
  }

  get #resources(): PcResources {
    return this.kernel.get(pcResources);
  }
}
