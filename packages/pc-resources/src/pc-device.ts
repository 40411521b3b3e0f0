import { BoundDevice, type Held } from "@plugbus/driver-core";
import type { Clock } from "@plugbus/host-io";
import type { DmaBuffer } from "./dma/buffer.js";
import type { DmaChannel } from "./dma/channel.js";
import type { DmaLimits } from "./dma/pool.js";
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

  /** Claims a channel now, and stops its transfer at unbind. */
  requestDma(channel: number, name?: string): DmaChannel {
    return this.#resources.requestDma(this, channel, name);
  }

  /** Gives zeroed RAM that the device can reach. A transfer is stopped before its buffer is freed. */
  allocateDma(size: number, limits?: DmaLimits): DmaBuffer {
    return this.#resources.allocateDma(this, size, limits);
  }

  /** Shares the buffer for which another driver's `export` gave `handle`. */
  attachDma(handle: number, limits?: DmaLimits): DmaBuffer {
    return this.#resources.attachDma(this, handle, limits);
  }

  get #resources(): PcResources {
    return this.kernel.get(pcResources);
  }
}
