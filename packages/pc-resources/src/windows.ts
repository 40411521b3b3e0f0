import {
  KernelError,
  Registration,
  type Held,
  type MaybePromise,
  type Scope,
} from "@plugbus/driver-core";
import type { MemoryIo, PortIo } from "@plugbus/host-io";
import type { Resource } from "@plugbus/pnp-format";
import { formatResource } from "./holding.js";

/** A claim, and whether it still stands. */
export interface Lease {
  readonly held: Held;
  readonly live: () => boolean;
}

/** Like `Scope.acquire`, for a claim whose users must be refused once it has been given back. */
export function lease(owner: Scope, label: string, take: () => () => void): Lease {
  let live = true;
  const held = owner.acquire(label, () => {
    const giveBack = take();
    return () => {
      live = false;
      giveBack();
    };
  });
  return { held, live: () => live };
}

/** A claimed range, reached by offset. Access outside it is `EFAULT`, and after its release `ENODEV`. */
abstract class Window extends Registration {
  readonly start: number;
  readonly size: number;
  readonly #range: Resource;
  readonly #lease: Lease;

  /** @internal */
  constructor(range: Resource, lease: Lease) {
    super();
    this.start = range.start;
    this.size = range.size;
    this.#range = range;
    this.#lease = lease;
  }

  get revoked(): boolean {
    return !this.#lease.live();
  }

  dispose(): MaybePromise<void> {
    return this.#lease.held.dispose();
  }

  protected address(offset: number, length: number): number {
    const resource = this.#range;
    if (this.revoked) {
      throw new KernelError("ENODEV", `${formatResource(resource)} has been revoked`, { resource });
    }
    if (!Number.isInteger(offset) || offset < 0 || !(length >= 0 && offset + length <= this.size)) {
      const message = `an access of ${length} at offset ${offset} is outside ${formatResource(resource)}`;
      throw new KernelError("EFAULT", message, { resource, offset, length });
    }
    return this.start + offset;
  }
}

/** Claimed I/O ports, reached by their offset from `start`. */
export class PortWindow extends Window implements PortIo {
  readonly #ports: PortIo;

  /** @internal */
  constructor(range: Resource, lease: Lease, ports: PortIo) {
    super(range, lease);
    this.#ports = ports;
  }

  read8(offset: number): number {
    return this.#ports.read8(this.address(offset, 1));
  }

  read16(offset: number): number {
    return this.#ports.read16(this.address(offset, 2));
  }

  read32(offset: number): number {
    return this.#ports.read32(this.address(offset, 4));
  }

  write8(offset: number, value: number): void {
    this.#ports.write8(this.address(offset, 1), value);
  }

  write16(offset: number, value: number): void {
    this.#ports.write16(this.address(offset, 2), value);
  }

  write32(offset: number, value: number): void {
    this.#ports.write32(this.address(offset, 4), value);
  }
}

/** Claimed memory, reached by its offset from `start`. */
export class MemoryWindow extends Window implements MemoryIo {
  readonly #memory: MemoryIo;

  /** @internal */
  constructor(range: Resource, lease: Lease, memory: MemoryIo) {
    super(range, lease);
    this.#memory = memory;
  }

  read(offset: number, length: number): Uint8Array {
    return this.#memory.read(this.address(offset, length), length);
  }

  write(offset: number, bytes: Uint8Array): void {
    if (!ArrayBuffer.isView(bytes) || bytes.BYTES_PER_ELEMENT !== 1) {
      throw new KernelError("EINVAL", "write takes an offset, and then the bytes as a Uint8Array");
    }
    this.#memory.write(this.address(offset, bytes.length), bytes);
  }
}
