import type { Clock, PortIo } from "@plugbus/host-io";
import type { Collision, EventTable, PortAccess } from "../events.js";
import type { InterruptController } from "./interrupts.js";
import { FLOATING, PortDecoder, type PortDevice, type PortWindow } from "./port-decoder.js";

type Width = PortAccess["width"];

const PORT_MASK = 0xffff;

/**
 * The ISA bus's I/O cycles. It is 16 bits wide, and splits an access into bytes for a register that
 * is not. Where two devices drive the data lines, a low level wins.
 */
export class PortBus implements PortIo {
  /** Is told of each byte cycle to a port that no device decodes. */
  onUndecoded: ((port: number) => void) | undefined;
  readonly #decoder = new PortDecoder();
  readonly #collisions = new Map<string, Collision>();
  readonly #events: EventTable;
  readonly #clock: Clock;
  readonly #interrupts: InterruptController;
  /** Collected only while someone follows the trace. */
  #answered: Set<string> | undefined;

  constructor(events: EventTable, clock: Clock, interrupts: InterruptController) {
    this.#events = events;
    this.#clock = clock;
    this.#interrupts = interrupts;
  }

  /** Replaces a device's windows; none takes it off the bus. */
  map(device: PortDevice, windows: readonly PortWindow[]): void {
    this.#decoder.map(device, windows);
  }

  decodes(port: number, direction: PortAccess["direction"]): "direct" | "alias" | undefined {
    const hits = direction === "read" ? this.#decoder.readers(port) : this.#decoder.writers(port);
    if (hits.length === 0) return undefined;
    return hits.every(({ byAlias }) => byAlias) ? "alias" : "direct";
  }

  registerName(port: number, direction: PortAccess["direction"]): string | undefined {
    const [hit] = direction === "read" ? this.#decoder.readers(port) : this.#decoder.writers(port);
    return hit?.device.registerName?.(hit.window, hit.offset, direction);
  }

  collisions(): Collision[] {
    return [...this.#collisions.values()];
  }

  forgetCollisions(): void {
    this.#collisions.clear();
  }

  read8(port: number): number {
    return this.#read(port & PORT_MASK, 8);
  }

  read16(port: number): number {
    return this.#read(port & PORT_MASK, 16);
  }

  read32(port: number): number {
    return this.#read(port & PORT_MASK, 32);
  }

  write8(port: number, value: number): void {
    this.#write(port & PORT_MASK, 8, value & 0xff);
  }

  write16(port: number, value: number): void {
    this.#write(port & PORT_MASK, 16, value & 0xffff);
  }

  write32(port: number, value: number): void {
    this.#write(port & PORT_MASK, 32, value >>> 0);
  }

  #read(port: number, width: Width): number {
    this.#begin();
    try {
      let value = width === 8 ? this.#readByte(port) : this.#readWord(port);
      if (width === 32) value += this.#readWord(port + 2) * 0x10000;
      this.#trace("read", port, width, value);
      return value;
    } finally {
      this.#interrupts.release();
    }
  }

  #write(port: number, width: Width, value: number): void {
    this.#begin();
    try {
      if (width === 8) this.#writeByte(port, value);
      else this.#writeWord(port, value & 0xffff);
      if (width === 32) this.#writeWord(port + 2, value >>> 16);
      this.#trace("write", port, width, value);
    } finally {
      this.#interrupts.release();
    }
  }

  #begin(): void {
    this.#interrupts.hold();
    this.#answered = this.#events.access.any ? new Set() : undefined;
  }

  #trace(direction: PortAccess["direction"], port: number, width: Width, value: number): void {
    if (!this.#answered) return;
    const devices = [...this.#answered];
    this.#events.access.emit({ direction, port, width, value, time: this.#clock.now(), devices });
  }

  #readWord(port: number): number {
    const hits = this.#decoder.readers(port);
    const hit = hits.length === 1 ? hits[0] : undefined;
    const word = hit?.device.read16?.(hit.window, hit.offset);
    if (!hit || word === undefined) {
      return this.#readByte(port) | (this.#readByte(port + 1) << 8);
    }
    this.#noteAnswer(hit.device);
    return word & 0xffff;
  }

  #writeWord(port: number, value: number): void {
    const hits = this.#decoder.writers(port);
    const hit = hits.length === 1 ? hits[0] : undefined;
    if (hit?.device.write16?.(hit.window, hit.offset, value)) {
      this.#noteAnswer(hit.device);
    } else {
      this.#writeByte(port, value & 0xff);
      this.#writeByte(port + 1, value >> 8);
    }
  }

  #readByte(port: number): number {
    const hits = this.#decoder.readers(port);
    if (hits.length === 0) this.onUndecoded?.(port);
    let value = 0xff;
    let first: PortDevice | undefined;
    for (const { device, window, offset } of hits) {
      const driven = device.read8(window, offset);
      if (driven === FLOATING) continue;
      value &= driven;
      this.#noteAnswer(device);
      if (first) this.#collide(port, first, device);
      first ??= device;
    }
    for (const { device, window } of hits) device.sense?.(window, value);
    return value;
  }

  #writeByte(port: number, value: number): void {
    const hits = this.#decoder.writers(port);
    if (hits.length === 0) this.onUndecoded?.(port);
    let first: PortDevice | undefined;
    for (const { device, window, offset } of hits) {
      device.write8(window, offset, value);
      this.#noteAnswer(device);
      if (device.overhears) continue;
      if (first) this.#collide(port, first, device);
      first ??= device;
    }
  }

  #noteAnswer(device: PortDevice): void {
    if (this.#answered) for (const name of device.names()) this.#answered.add(name);
  }

  #collide(port: number, first: PortDevice, second: PortDevice): void {
    const devices = [first.names().join(" and "), second.names().join(" and ")] as const;
    const pair = JSON.stringify(devices.toSorted());
    if (this.#collisions.has(pair)) return;
    const collision = { port, devices };
    this.#collisions.set(pair, collision);
    this.#events.collision.emit(collision);
  }
}
