import type { MemoryIo } from "@plugbus/host-io";
import type { Resource } from "@plugbus/pnp-format";
import { MemoryWindow, type Lease } from "../windows.js";

/** One owner's access to RAM that devices can reach. `start` is its physical address. */
export class DmaBuffer extends MemoryWindow {
  readonly #export: () => number;

  /** @internal */
  constructor(range: Resource, lease: Lease, memory: MemoryIo, exportBlock: () => number) {
    super(range, lease, memory);
    this.#export = exportBlock;
  }

  /** The physical address of a part of the buffer, for a device that is told where to go. */
  locate(offset: number, length: number): number {
    return this.address(offset, length);
  }

  /** Gives a handle with which other drivers can `attachDma`, until this owner lets go. */
  export(): number {
    this.address(0, 0);
    return this.#export();
  }
}
