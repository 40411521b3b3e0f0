import { byteOf, withByte } from "../base/bits.js";
import type { ChipWiring } from "../base/chip.js";
import {
  drainTransmitFifo,
  etherLinkAtPowerOn,
  type EtherLinkState,
  isLooped,
  receiveFrame,
  runCommand,
  STATUS,
  visibleCauses,
} from "./etherlink-state.js";
import { EthernetCard } from "./ethernet-card.js";
import { ADDRESS_LENGTH } from "./ethernet.js";

// A register is named by its register window in the high byte and its offset in the low byte.
const MANUFACTURER = 0x000;
const PRODUCT = 0x002;
const RESOURCE_CONFIGURATION = 0x008;
const EEPROM_COMMAND = 0x00a;
const EEPROM_DATA = 0x00c;
const FIFO = 0x100;
const RECEIVE_STATUS = 0x108;
const TRANSMIT_STATUS = 0x10b;
const TRANSMIT_FREE = 0x10c;
const STATION_ADDRESS = 0x200;
const MEDIA_OPTIONS = 0x308;
const NETWORK_DIAGNOSTICS = 0x406;
/** The same in every register window. */
const COMMAND_AND_STATUS = 0x00e;

const THREE_COM = 0x6d50;
const FAST_ETHERNET_PRODUCT = 0x7059;
const MEDIA = { fastTwistedPair: 0x02, twistedPair: 0x08, coaxial: 0x10, aui: 0x20 } as const;
const CHECKSUM_WORD = 0x17;
const EEPROM_READ = 0x80;
const NO_FRAME = 0x8000;
const TRANSMIT_FIFO_SIZE = 4096;
/** The port window at 0xc88 in the slot, which shows the top half of register window 0. */
const SLOT_CONFIGURATION = 1;

const REGISTER_NAMES: Readonly<Record<number, string>> = {
  [MANUFACTURER]: "manufacturer id",
  [PRODUCT]: "product id",
  [RESOURCE_CONFIGURATION]: "resource configuration",
  [EEPROM_COMMAND]: "EEPROM command",
  [EEPROM_DATA]: "EEPROM data",
  [RECEIVE_STATUS]: "receive status",
  [TRANSMIT_STATUS]: "transmit status",
  [TRANSMIT_FREE]: "transmit free",
  [MEDIA_OPTIONS]: "media options",
  [NETWORK_DIAGNOSTICS]: "network diagnostics",
};

/** A 3Com EtherLink III for EISA (3C592, 3C597), by programmed I/O. It is no bus master here. */
export class EtherLink extends EthernetCard<EtherLinkState> {
  readonly #product: number;
  readonly #eeprom: readonly number[];

  /** `product` is the last two bytes of the EISA id, as a little-endian word. */
  constructor(
    wiring: ChipWiring,
    address: readonly number[],
    product: number,
    pcap: string | undefined,
  ) {
    super(wiring, etherLinkAtPowerOn, pcap);
    const words = [0, 2, 4].map((at) => ((address[at] ?? 0) << 8) | (address[at + 1] ?? 0));
    this.#product = product;
    const contents = [...words, product, 0, 0, 0, THREE_COM, 0, 0, ...words];
    // All the bytes up to the checksum must XOR to zero.
    const checksum = contents.reduce((sum, word) => sum ^ byteOf(word, 0) ^ byteOf(word, 1), 0);
    this.#eeprom = Object.assign(contents, { [CHECKSUM_WORD]: checksum });
  }

  registerName(window: number, offset: number, direction: "read" | "write"): string | undefined {
    const register = this.#registerAt(window, offset);
    if (register === COMMAND_AND_STATUS) return direction === "read" ? "status" : "command";
    if (isFifo(register)) return "FIFO";
    return isStationAddress(register) ? "station address" : REGISTER_NAMES[register];
  }

  read8(window: number, offset: number): number {
    const state = this.state;
    const register = this.#registerAt(window, offset);
    if (isFifo(register)) return state.received[0]?.shift() ?? 0;
    if (isStationAddress(register)) return state.station[register - STATION_ADDRESS] ?? 0;
    if (register === TRANSMIT_STATUS) return state.transmitStatus[0] ?? 0;
    return byteOf(this.#readWord(register & ~1), register & 1);
  }

  write8(window: number, offset: number, value: number): void {
    const state = this.state;
    const register = this.#registerAt(window, offset);
    if (isFifo(register)) {
      if (state.transmitFifo.length < TRANSMIT_FIFO_SIZE) state.transmitFifo.push(value);
    } else if (isStationAddress(register)) {
      state.station[register - STATION_ADDRESS] = value;
    } else if (register === TRANSMIT_STATUS) {
      state.transmitStatus.shift();
    } else if (register === EEPROM_COMMAND && (value & 0xc0) === EEPROM_READ) {
      state.eepromData = this.#eeprom[value & 0x3f] ?? 0;
    } else if ((register & ~1) === NETWORK_DIAGNOSTICS) {
      state.diagnostics = withByte(state.diagnostics, register & 1, value);
    }
    this.settle();
  }

  write16(window: number, offset: number, value: number): boolean {
    if (this.#registerAt(window, offset) !== COMMAND_AND_STATUS) return false;
    runCommand(this.state, value);
    // A cause that outlives its acknowledgement sets the latch again, which makes a new edge.
    this.wiring.setInterrupt(this.state.latched);
    this.settle();
    return true;
  }

  protected accept(frame: number[]): boolean {
    return !isLooped(this.state) && receiveFrame(this.state, frame);
  }

  protected override settle(): void {
    drainTransmitFifo(this.state, (frame) => this.send(frame));
    if (visibleCauses(this.state) & this.state.interruptMask) this.state.latched = true;
    super.settle();
  }

  protected override interruptPending(): boolean {
    return this.state.latched;
  }

  #registerAt(window: number, offset: number): number {
    if (window === SLOT_CONFIGURATION) return RESOURCE_CONFIGURATION + (offset & 7);
    // Register window 1, which moves the data, is also always at 0x10-0x1f.
    const registerWindow = offset & 0x10 ? 1 : this.state.window;
    const low = offset & 0x0f;
    return low >= COMMAND_AND_STATUS ? low : (registerWindow << 8) | low;
  }

  #readWord(register: number): number {
    const state = this.state;
    switch (register) {
      case COMMAND_AND_STATUS:
        return (state.window << 13) | visibleCauses(state) | (state.latched ? STATUS.latch : 0);
      case MANUFACTURER:
        return THREE_COM;
      case PRODUCT:
        return this.#product;
      case RESOURCE_CONFIGURATION:
        return (this.wiring.settings().irq ?? 0) << 12;
      case EEPROM_DATA:
        return state.eepromData;
      case RECEIVE_STATUS:
        return state.received[0]?.length ?? NO_FRAME;
      case TRANSMIT_FREE:
        return TRANSMIT_FIFO_SIZE - state.transmitFifo.length;
      case MEDIA_OPTIONS:
        return this.#product === FAST_ETHERNET_PRODUCT
          ? MEDIA.twistedPair | MEDIA.fastTwistedPair
          : MEDIA.twistedPair | MEDIA.coaxial | MEDIA.aui;
      case NETWORK_DIAGNOSTICS:
        return state.diagnostics;
      default:
        return 0;
    }
  }
}

function isFifo(register: number): boolean {
  return register >= FIFO && register < FIFO + 4;
}

function isStationAddress(register: number): boolean {
  return register >= STATION_ADDRESS && register < STATION_ADDRESS + ADDRESS_LENGTH;
}
