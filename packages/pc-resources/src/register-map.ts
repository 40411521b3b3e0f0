import { KernelError } from "@plugbus/driver-core";

/** How to reach a chip's registers, such as through an index port and a data port. */
export interface RegisterAccess {
  read(register: number): number;
  write(register: number, value: number): void;
  /** Whether the chip changes a register by itself or acts on a write. Those are never cached. */
  isVolatile?(register: number): boolean;
}

/** A chip's registers behind a cache, which outlasts a loss of power: Linux's regmap. */
export class RegisterMap {
  readonly #access: RegisterAccess;
  readonly #cache = new Map<number, number>();
  /** The registers that `resume` restores, in the order in which they were first written. */
  readonly #written = new Set<number>();
  #isSuspended = false;

  constructor(access: RegisterAccess) {
    this.#access = access;
  }

  read(register: number): number {
    const cached = this.#cache.get(register);
    if (cached !== undefined) return cached;
    this.#checkAwake(register);
    const value = this.#access.read(register);
    if (!this.#access.isVolatile?.(register)) this.#cache.set(register, value);
    return value;
  }

  write(register: number, value: number): void {
    const isVolatile = this.#access.isVolatile?.(register);
    if (isVolatile) this.#checkAwake(register);
    if (!this.#isSuspended) this.#access.write(register, value);
    if (isVolatile) return;
    this.#cache.set(register, value);
    this.#written.add(register);
  }

  /** Changes the bits of `mask`, and writes only if that makes a difference. */
  update(register: number, mask: number, value: number): void {
    const before = this.read(register);
    const after = ((before & ~mask) | (value & mask)) >>> 0;
    if (after !== before) this.write(register, after);
  }

  /** Leaves the chip alone until `resume`. Writes go to the cache; what it lacks is `EBUSY`. */
  suspend(): void {
    this.#isSuspended = true;
  }

  /** Writes back every register that has been written, since the chip may have forgotten it. */
  resume(): void {
    this.#isSuspended = false;
    for (const register of this.#written) this.#access.write(register, this.read(register));
  }

  #checkAwake(register: number): void {
    if (!this.#isSuspended) return;
    const message = `register 0x${register.toString(16)} is not cached, and its chip is suspended`;
    throw new KernelError("EBUSY", message, { register });
  }
}
