import { KernelError, type Module } from "@plugbus/driver-core";
import { eisaDriver } from "@plugbus/eisa-bus";
import type { Clock, PortIo } from "@plugbus/host-io";
import { hex, readNumber } from "@plugbus/pnp-format";
import { missingChip, pollUntil, powerCallbacks } from "../support/chip.js";
import { registerEthernet, type EthernetChip } from "./ethernet.js";

const EXTENT = 0x20;

// The first 14 ports show one of eight register windows. The rest are always there.
const COMMAND = 0x0e;
const FIFO = 0x10;
const RX_STATUS = 0x18;
const TX_FREE = 0x1c;

const SETUP_WINDOW = 0;
const MANUFACTURER = 0x00;
const RESOURCE_CONFIGURATION = 0x08;
const EEPROM_COMMAND = 0x0a;
const EEPROM_DATA = 0x0c;

const STATION_ADDRESS_WINDOW = 2;

const DIAGNOSTICS_WINDOW = 4;
const NETWORK_DIAGNOSTICS = 0x06;

// A command is five bits of operation above eleven of argument.
const GLOBAL_RESET = 0 << 11;
const SELECT_WINDOW = 1 << 11;
const RX_ENABLE = 4 << 11;
const RX_DISCARD = 8 << 11;
const TX_ENABLE = 9 << 11;
const ACKNOWLEDGE_INTERRUPT = 13 << 11;
const SET_INTERRUPT_MASK = 14 << 11;
const SET_STATUS_MASK = 15 << 11;
const SET_RX_FILTER = 16 << 11;

const THREE_COM = 0x6d50;
const IRQ_SHIFT = 12;
const EEPROM_READ = 0x80;
const EEPROM_BUSY = 0x8000;
const EEPROM_ADDRESS_WORDS = [10, 11, 12];
const STATUS_LATCH = 0x01;
const STATUS_RX_COMPLETE = 0x10;
const FILTER_STATION = 0x01;
const FILTER_BROADCAST = 0x04;
const RX_INCOMPLETE = 0x8000;
const RX_LENGTH = 0x07ff;
const CONTROLLER_LOOPBACK = 0x2000;

const TIMEOUT_MICROSECONDS = 2000;
/** A card that never runs dry must not keep the interrupt handler for ever. */
const MOST_FRAMES_AT_ONCE = 64;

/** 3Com's EtherLink III cards for EISA, by programmed I/O. */
export const etherLink: Module = eisaDriver({
  ...powerCallbacks,
  name: "3c59x",
  description: "3Com EISA Ethernet cards",
  ids: [
    { id: "TCM5920", data: "3c592" },
    { id: "TCM5970", data: "3c597" },
  ],

  probe(device, { data: model }) {
    const ports = device.ports(0, 0, EXTENT);
    const chip = new EtherLink(ports, device.clock);
    if (!chip.identify()) throw missingChip(device, model, ports.start);
    registerEthernet(device, chip, {
      title: `${model} at ${hex(ports.start)}`,
      irq: chip.irq,
      shared: true,
    });
    return chip;
  },
});

class EtherLink implements EthernetChip {
  address: Uint8Array = new Uint8Array();
  /** The line that the EISA configuration gave the card, if any. */
  irq: number | undefined;
  readonly #ports: PortIo;
  readonly #clock: Clock;
  #isLooped = false;

  constructor(ports: PortIo, clock: Clock) {
    this.#ports = ports;
    this.#clock = clock;
  }

  /** Reads the card's address and IRQ. Returns whether it is 3Com's. */
  identify(): boolean {
    this.#command(SELECT_WINDOW | SETUP_WINDOW);
    if (this.#ports.read16(MANUFACTURER) !== THREE_COM) return false;
    const line = this.#ports.read16(RESOURCE_CONFIGURATION) >> IRQ_SHIFT;
    this.irq = line === 0 ? undefined : line;
    const words = EEPROM_ADDRESS_WORDS.map((index) => this.#readEeprom(index));
    this.address = Uint8Array.from(words.flatMap((word) => [word >> 8, word & 0xff]));
    return true;
  }

  start(): void {
    this.#command(GLOBAL_RESET);
    this.#command(SELECT_WINDOW | STATION_ADDRESS_WINDOW);
    this.address.forEach((byte, index) => this.#ports.write8(index, byte));
    this.isLooped = this.#isLooped;
    this.#command(SET_RX_FILTER | FILTER_STATION | FILTER_BROADCAST);
    this.#command(SET_STATUS_MASK | STATUS_RX_COMPLETE);
    this.#command(SET_INTERRUPT_MASK | STATUS_RX_COMPLETE);
    this.#command(RX_ENABLE);
    this.#command(TX_ENABLE);
  }

  stop(): void {
    this.#command(GLOBAL_RESET);
  }

  get isLooped(): boolean {
    return this.#isLooped;
  }

  set isLooped(isLooped: boolean) {
    this.#isLooped = isLooped;
    this.#command(SELECT_WINDOW | DIAGNOSTICS_WINDOW);
    this.#ports.write16(NETWORK_DIAGNOSTICS, isLooped ? CONTROLLER_LOOPBACK : 0);
  }

  /** The FIFO takes the length and then the frame, both in units of four bytes. */
  transmit(frame: Uint8Array): void {
    const hasRoom = (): boolean => this.#ports.read16(TX_FREE) >= frame.length + 8;
    if (!pollUntil(this.#clock, TIMEOUT_MICROSECONDS, hasRoom)) {
      throw new KernelError("EIO", "the card has no room for the frame");
    }
    this.#ports.write32(FIFO, frame.length);
    for (let at = 0; at < frame.length; at += 4)
      this.#ports.write32(FIFO, readNumber(frame, at, 4));
  }

  takeFrames(): Uint8Array[] {
    const frames = [];
    while (frames.length < MOST_FRAMES_AT_ONCE) {
      const status = this.#ports.read16(RX_STATUS);
      if (status & RX_INCOMPLETE) break;
      frames.push(Uint8Array.from({ length: status & RX_LENGTH }, () => this.#ports.read8(FIFO)));
      this.#command(RX_DISCARD);
    }
    this.#command(ACKNOWLEDGE_INTERRUPT | STATUS_LATCH);
    return frames;
  }

  #readEeprom(index: number): number {
    this.#ports.write16(EEPROM_COMMAND, EEPROM_READ | index);
    const isDone = (): boolean => !(this.#ports.read16(EEPROM_COMMAND) & EEPROM_BUSY);
    if (!pollUntil(this.#clock, TIMEOUT_MICROSECONDS, isDone)) {
      throw new KernelError("EIO", "the EEPROM stays busy");
    }
    return this.#ports.read16(EEPROM_DATA);
  }

  #command(command: number): void {
    this.#ports.write16(COMMAND, command);
  }
}
