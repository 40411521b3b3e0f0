import type { PortIo } from "@plugbus/host-io";

/** The mode register's bits for each way of sharing the bus with the processor. */
export const MODES = { demand: 0x00, single: 0x40, block: 0x80 } as const;
/** The datasheet names these from the memory's side: "write" and "read". */
export const DIRECTIONS = { "from-device": 0x04, "to-device": 0x08 } as const;
export const AUTO_INIT = 0x10;
const CASCADE_MODE = 0xc0;

// Registers of one 8237. The address and count of its channel n are registers 2n and 2n + 1.
const COMMAND = 8;
const SINGLE_MASK = 10;
const MODE = 11;
const CLEAR_FLIP_FLOP = 12;
const MASK_SET = 0x04;

const PAGE_PORTS = [0x87, 0x83, 0x81, 0x82, 0x8f, 0x8b, 0x89, 0x8a];
const CASCADE_CHANNEL = 4;
const FIRST_CHANNELS = [0, CASCADE_CHANNEL];

/** How many bytes a channel moves in one cycle. */
export function widthOf(channel: number): 1 | 2 {
  return channel < CASCADE_CHANNEL ? 1 : 2;
}

/** The second 8237 sits at 0xc0, on even ports only. */
function portOf(channel: number, register: number): number {
  return channel < CASCADE_CHANNEL ? register : 0xc0 + 2 * register;
}

/** The two 8237s of an AT and their page registers, reached through ports alone. */
export class DmaController {
  /** As a set of core suspend and resume hooks. */
  readonly name = "i8237";
  readonly #ports: PortIo;
  /** For each unmasked channel, the buffer that it may reach. */
  readonly #running = new Map<number, object>();
  #isEnabled = false;

  constructor(ports: PortIo) {
    this.#ports = ports;
  }

  start(channel: number, buffer: object, mode: number, address: number, length: number): void {
    if (!this.#isEnabled) this.#enable();
    const width = widthOf(channel);
    const select = channel & 3;
    this.#write(channel, SINGLE_MASK, MASK_SET | select);
    this.#write(channel, MODE, mode | select);
    this.#write(channel, CLEAR_FLIP_FLOP, 0);
    // A word channel counts in words, and its address register supplies bit 16 as well.
    this.#writeWord(channel, 2 * select, address / width);
    this.#writeWord(channel, 2 * select + 1, length / width - 1);
    this.#ports.write8(PAGE_PORTS[channel] ?? 0, (address >> 16) & -width);
    this.#running.set(channel, buffer);
    this.#write(channel, SINGLE_MASK, select);
  }

  stop(channel: number): void {
    if (this.#running.delete(channel)) this.#write(channel, SINGLE_MASK, MASK_SET | (channel & 3));
  }

  stopChannelsOn(buffer: object): void {
    for (const [channel, used] of this.#running) if (used === buffer) this.stop(channel);
  }

  /** The count register plus one, in bytes. Terminal count leaves it at 0xffff, which gives 0. */
  residue(channel: number): number {
    const port = portOf(channel, 2 * (channel & 3) + 1);
    const read = (): number => {
      this.#write(channel, CLEAR_FLIP_FLOP, 0);
      return this.#ports.read8(port) | (this.#ports.read8(port) << 8);
    };
    // The count may borrow between its two bytes, which a second reading shows.
    const [first, second] = [read(), read()];
    const count = first >> 8 === second >> 8 ? second : read();
    return ((count + 1) & 0xffff) * widthOf(channel);
  }

  /** No transfer survives a sleep, in which the chips may lose their registers. */
  suspend(): void {
    for (const channel of this.#running.keys()) this.stop(channel);
  }

  shutdown(): void {
    this.suspend();
  }

  resume(): void {
    if (this.#isEnabled) this.#enable();
  }

  /** Does what a BIOS does at power-on: channels 0 to 3 reach the bus only through channel 4. */
  #enable(): void {
    for (const channel of FIRST_CHANNELS) this.#write(channel, COMMAND, 0);
    this.#write(CASCADE_CHANNEL, MODE, CASCADE_MODE);
    this.#write(CASCADE_CHANNEL, SINGLE_MASK, 0);
    this.#isEnabled = true;
  }

  #write(channel: number, register: number, value: number): void {
    this.#ports.write8(portOf(channel, register), value);
  }

  #writeWord(channel: number, register: number, value: number): void {
    this.#write(channel, register, value & 0xff);
    this.#write(channel, register, (value >> 8) & 0xff);
  }
}
