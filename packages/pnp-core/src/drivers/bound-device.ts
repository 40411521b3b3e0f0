import { KernelError, type Held } from "@plugbus/driver-core";
import {
  PcDevice,
  type DmaChannel,
  type MemoryWindow,
  type PortWindow,
} from "@plugbus/pc-resources";
import type { Resource, ResourceKind } from "@plugbus/pnp-format";
import { recordOf } from "../devices/device-record.js";
import type { PnpDevice } from "../devices/types.js";
import { matchSettings } from "../settings/match.js";
import { isHeld, type Setting } from "../settings/setting.js";

/** What a PnP driver is handed. Resources are counted by kind, from 0; `data` is the device. */
export class BoundPnpDevice extends PcDevice<PnpDevice> {
  /** Looks at a resource without claiming it. Undefined if the device lacks it or has it off. */
  resource(kind: ResourceKind, index = 0): Resource | undefined {
    const setting = this.#setting(kind, index);
    return setting && { kind, start: setting.start, size: setting.size };
  }

  /** Claims a port range now, and revokes the window at unbind. */
  ports(index = 0, name?: string): PortWindow {
    const { start, size } = this.#require("io", index);
    return this.requestPorts(start, size, name);
  }

  memory(index = 0, name?: string): MemoryWindow {
    const { start, size } = this.#require("mem", index);
    return this.requestMemory(start, size, name);
  }

  /** Calls `handler` on each interrupt until unbind. */
  irq(index: number, handler: () => void, name?: string): Held {
    const { start, shareable } = this.#require("irq", index);
    return this.requestIrq(start, handler, { name, shared: shareable });
  }

  /** Claims a DMA channel now, and stops its transfer at unbind. */
  dma(index = 0, name?: string): DmaChannel {
    return this.requestDma(this.#require("dma", index).start, name);
  }

  #setting(kind: ResourceKind, index: number): Setting | undefined {
    const { options, configurator } = recordOf(this.data);
    const { settings, set } = configurator.assignment;
    const found = matchSettings(options, settings, set).filter(
      ({ setting }) => setting.kind === kind,
    )[index];
    return found && isHeld(found.setting) ? found.setting : undefined;
  }

  #require(kind: ResourceKind, index: number): Setting {
    const setting = this.#setting(kind, index);
    if (setting) return setting;
    const evidence = { device: this.name, kind, index };
    throw new KernelError("ENODEV", `the device has no ${kind} resource ${index}`, evidence);
  }
}
