import { KernelError, type BoundDevice, type Scope } from "@plugbus/driver-core";
import type { MemoryIo } from "@plugbus/host-io";
import { hex, type Resource } from "@plugbus/pnp-format";
import { overlaps } from "@plugbus/pnp-format";
import { boundsOf, endOf, formatResource } from "../holding.js";
import { lease } from "../windows.js";
import { DmaBuffer } from "./buffer.js";
import type { DmaController } from "./controller.js";

/** Every PC has this RAM. The BIOS and real-mode programs keep their data below and above it. */
const POOL = { start: 0x1_0000, end: 0x9_0000 };
const ALIGNMENT = 16;
const ISA_MASK = 0xff_ffff;
const BYTE_CHANNEL_BOUNDARY = 0x1_0000;
/** Unlike 0 and 0xff, no empty bus reads as this. */
const TEST_BYTE = 0x5a;

/** What a device can reach. */
export interface DmaLimits {
  /** The highest address. By default the device's `dmaMask`, or else the 16 MiB of ISA. */
  readonly mask?: number | undefined;
  /** A power of two that no buffer may straddle. By default 64 KiB; 16-bit channels allow 128. */
  readonly boundary?: number | undefined;
}

/** Allocated RAM. It is free again when its last user has let go. */
interface Block extends Resource {
  readonly users: Map<DmaBuffer, string>;
}

/** Hands out RAM for DMA, and lets drivers share it. */
export class DmaPool {
  readonly #memory: MemoryIo;
  readonly #controller: DmaController;
  readonly #claimedMemory: () => readonly Resource[];
  readonly #blocks = new Set<Block>();
  readonly #exports = new Map<number, Block>();
  #lastHandle = 0;

  constructor(
    memory: MemoryIo,
    controller: DmaController,
    claimedMemory: () => readonly Resource[],
  ) {
    this.#memory = memory;
    this.#controller = controller;
    this.#claimedMemory = claimedMemory;
  }

  allocate(owner: Scope, size: number, limits: DmaLimits): DmaBuffer {
    const { mask, boundary } = limitsOf(owner, limits);
    if (!Number.isInteger(size) || size < 1 || size > boundary) {
      const message = `a DMA buffer has from 1 to ${boundary} bytes, its boundary, and not ${size}`;
      throw new KernelError("EINVAL", message, { size, boundary });
    }
    const start = this.#findRoom(size, mask, boundary);
    this.#memory.write(start, Uint8Array.of(TEST_BYTE));
    if (this.#memory.read(start, 1)[0] !== TEST_BYTE) {
      throw new KernelError("ENOMEM", `the host has no RAM for DMA at ${hex(start)}`, { start });
    }
    this.#memory.write(start, new Uint8Array(size));
    return this.#addUser(owner, { kind: "mem", start, size, users: new Map() });
  }

  attach(owner: Scope, handle: number, limits: DmaLimits): DmaBuffer {
    const { mask, boundary } = limitsOf(owner, limits);
    const block = this.#exports.get(handle);
    if (!block)
      throw new KernelError("EBADF", `no DMA buffer is exported as ${handle}`, { handle });
    if (endOf(block) > mask || (block.start % boundary) + block.size > boundary) {
      const message = `${owner.name} cannot reach ${formatResource(block)} with the mask ${hex(mask)} and the boundary ${hex(boundary)}`;
      throw new KernelError("EINVAL", message, { handle, mask, boundary });
    }
    return this.#addUser(owner, block);
  }

  /** The lines of /proc/dma-buffers. */
  lines(): string[] {
    return [...this.#blocks]
      .sort((a, b) => a.start - b.start)
      .map((block) => `${boundsOf(block).join("-")} : ${[...block.users.values()].join(", ")}`);
  }

  /** The highest place that fits, which leaves low memory for devices with a narrow mask. */
  #findRoom(size: number, mask: number, boundary: number): number {
    const taken = [...this.#blocks, ...this.#claimedMemory()];
    for (let end = Math.min(POOL.end, mask + 1); end - size >= POOL.start;) {
      const start = end - size - ((end - size) % Math.min(ALIGNMENT, boundary));
      const obstacle = taken.find((other) => overlaps(other, { kind: "mem", start, size }));
      if ((start % boundary) + size > boundary) end = start - (start % boundary) + boundary;
      else if (obstacle) end = obstacle.start;
      else return start;
    }
    const message = `there is no room for a DMA buffer of ${size} bytes up to ${hex(mask)}`;
    throw new KernelError("ENOMEM", message, { size, mask, boundary });
  }

  #addUser(owner: Scope, block: Block): DmaBuffer {
    let handle: number | undefined;
    const use = lease(owner, "a DMA buffer", () => () => {
      this.#controller.stopChannelsOn(buffer);
      if (handle !== undefined) this.#exports.delete(handle);
      block.users.delete(buffer);
      if (block.users.size === 0) this.#blocks.delete(block);
    });
    const range = { kind: block.kind, start: block.start, size: block.size };
    const buffer = new DmaBuffer(range, use, this.#memory, () => {
      handle ??= ++this.#lastHandle;
      this.#exports.set(handle, block);
      return handle;
    });
    const { driverName } = owner as Partial<BoundDevice>;
    block.users.set(buffer, driverName ? `${driverName} (${owner.name})` : owner.name);
    this.#blocks.add(block);
    return buffer;
  }
}

function limitsOf(owner: Scope, limits: DmaLimits): { mask: number; boundary: number } {
  // An ISA device has its mask on itself, and an EISA device in what its bus knows about it.
  const { dmaMask, data } = owner as { dmaMask?: number; data?: { dmaMask?: number } | null };
  const { mask = dmaMask ?? data?.dmaMask ?? ISA_MASK, boundary = BYTE_CHANNEL_BOUNDARY } = limits;
  if (Number.isInteger(mask) && boundary >= 1 && Number.isInteger(Math.log2(boundary))) {
    return { mask, boundary };
  }
  const message = `a DMA mask is an address and a boundary a power of two, not ${mask} and ${boundary}`;
  throw new KernelError("EINVAL", message, { mask, boundary });
}
