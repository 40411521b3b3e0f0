import { KernelError, type Module } from "@plugbus/driver-core";
import type { Clock, PortIo } from "@plugbus/host-io";
import { hex, readNumber } from "@plugbus/pnp-format";
import { EMPTY_BUS, missingChip, pollUntil } from "../support/chip.js";
import { findIrq } from "../support/irq.js";
import { pnpOrJumperedDriver } from "../support/pnp-or-jumpered.js";
import * as dp8390 from "./dp8390.js";
import { LONGEST_FRAME, registerEthernet, type EthernetChip } from "./ethernet.js";

// What the card adds to the chip: a port into its memory, and one that resets it when read.
const DATA_PORT = 0x10;
const RESET_PORT = 0x1f;

const PROM_LENGTH = 16;
/** The last byte of the PROM on a 16-bit card. */
const PROM_SIGNATURE = 0x57;

// The card's 16 KiB: room for one frame to transmit, and then the receive ring.
const PAGE_SIZE = 256;
const TRANSMIT_PAGE = 0x40;
const RING_START = 0x46;
const RING_STOP = 0x80;
/** Before each frame in the ring: its status, the page of the next frame, and its length. */
const RING_HEADER_LENGTH = 4;
const CRC_LENGTH = 4;

const RECEIVE_INTERRUPTS = dp8390.ISR_RECEIVED | dp8390.ISR_OVERWRITE;
const TIMEOUT_MICROSECONDS = 2000;

/** NE2000 cards and their many copies. A jumpered one needs `base=`: probing can hang a real PC. */
export const ne2000: Module = pnpOrJumperedDriver({
  name: "ne2000",
  description: "NE2000 Ethernet cards",
  ids: ["PNP80D6"],
  extent: 32,
  irq: "exclusive",

  probe(device, ports, wiring) {
    const chip = new Ne2000(ports, device.clock);
    if (!chip.identify()) throw missingChip(device, "NE2000", ports.start);
    registerEthernet(device, chip, {
      title: `NE2000 at ${hex(ports.start)}`,
      irq: findIrq(device, wiring, () => chip.raiseInterrupt()),
      shared: wiring.shared,
    });
    return chip;
  },
});

class Ne2000 implements EthernetChip {
  address: Uint8Array = new Uint8Array();
  readonly #ports: PortIo;
  readonly #clock: Clock;
  #isLooped = false;
  readonly #loopedFrames: Uint8Array[] = [];
  /** Where the next frame to be read starts. */
  #nextPage = RING_START + 1;

  constructor(ports: PortIo, clock: Clock) {
    this.#ports = ports;
    this.#clock = clock;
  }

  /** Resets the card and reads its address. Returns whether it is an NE2000. */
  identify(): boolean {
    this.#ports.read8(RESET_PORT);
    if (!this.#waitFor(dp8390.ISR_RESET)) return false;
    this.#ports.write8(dp8390.DCR, dp8390.DCR_WORDS);
    // The PROM is 8 bits wide, so each of its bytes takes up a word.
    const prom = this.#readMemory(0, 2 * PROM_LENGTH).filter((_, index) => index % 2 === 0);
    this.stop();
    this.address = prom.slice(0, 6);
    return prom.at(-1) === PROM_SIGNATURE;
  }

  /** A remote read of no bytes is done at once. */
  raiseInterrupt(): void {
    this.#ports.write8(dp8390.ISR, dp8390.ISR_ALL);
    this.#ports.write8(dp8390.IMR, dp8390.ISR_REMOTE_DONE);
    this.#readMemory(0, 0);
    this.stop();
  }

  start(): void {
    const ports = this.#ports;
    this.stop();
    ports.write8(dp8390.DCR, dp8390.DCR_WORDS);
    ports.write8(dp8390.RCR, dp8390.RCR_BROADCAST);
    ports.write8(dp8390.PSTART, RING_START);
    ports.write8(dp8390.PSTOP, RING_STOP);
    this.#readUpTo(RING_START + 1);
    this.isLooped = this.#isLooped;

    ports.write8(dp8390.CR, dp8390.CR_PAGE_1 | dp8390.CR_NO_DMA | dp8390.CR_STOP);
    this.address.forEach((byte, index) => ports.write8(dp8390.PAR + index, byte));
    ports.write8(dp8390.CURR, this.#nextPage);

    this.#command(dp8390.CR_NO_DMA);
    ports.write8(dp8390.ISR, dp8390.ISR_ALL);
    ports.write8(dp8390.IMR, RECEIVE_INTERRUPTS);
  }

  stop(): void {
    this.#ports.write8(dp8390.CR, dp8390.CR_NO_DMA | dp8390.CR_STOP);
    this.#ports.write8(dp8390.IMR, 0);
  }

  get isLooped(): boolean {
    return this.#isLooped;
  }

  set isLooped(isLooped: boolean) {
    this.#isLooped = isLooped;
    this.#ports.write8(dp8390.TCR, isLooped ? dp8390.TCR_LOOPBACK : 0);
  }

  transmit(frame: Uint8Array): void {
    // The interrupt handler needs the data port too, and has to wait its turn.
    this.#ports.write8(dp8390.IMR, 0);
    this.#writeMemory(TRANSMIT_PAGE * PAGE_SIZE, frame);
    if (this.#isLooped) this.#loopBack(frame.length);
    this.#ports.write8(dp8390.IMR, RECEIVE_INTERRUPTS);
    if (this.#isLooped) return;

    this.#ports.write8(dp8390.TPSR, TRANSMIT_PAGE);
    this.#writePair(dp8390.TBCR, frame.length);
    this.#ports.write8(dp8390.ISR, dp8390.ISR_TRANSMITTED);
    this.#command(dp8390.CR_NO_DMA | dp8390.CR_TRANSMIT);
    if (!this.#waitFor(dp8390.ISR_TRANSMITTED)) {
      throw new KernelError("EIO", "the card did not send the frame");
    }
  }

  takeFrames(): Uint8Array[] {
    // Acknowledged first, so that a frame that arrives meanwhile interrupts again.
    this.#ports.write8(dp8390.ISR, RECEIVE_INTERRUPTS);
    this.#command(dp8390.CR_NO_DMA | dp8390.CR_PAGE_1);
    const endPage = this.#ports.read8(dp8390.CURR);
    this.#command(dp8390.CR_NO_DMA);

    const frames = this.#loopedFrames.splice(0);
    while (this.#nextPage !== endPage && frames.length < RING_STOP - RING_START) {
      const start = this.#nextPage * PAGE_SIZE;
      const header = this.#readMemory(start, RING_HEADER_LENGTH);
      const following = readNumber(header, 1, 1);
      const length = readNumber(header, 2, 2) - CRC_LENGTH;
      if (following < RING_START || following >= RING_STOP || length < 0) {
        // The ring is damaged or the card has gone, so no later header can be found.
        this.start();
        break;
      }
      frames.push(this.#readMemory(start + RING_HEADER_LENGTH, length));
      this.#readUpTo(following);
    }
    return frames.filter((frame) => frame.length <= LONGEST_FRAME);
  }

  /**
   * A DP8390 in loopback is deaf to the wire, but keeps only the last eight bytes of what it sends.
   * So the frame comes back from the card's memory, if it is one that the filter would pass.
   */
  #loopBack(length: number): void {
    const frame = this.#readMemory(TRANSMIT_PAGE * PAGE_SIZE, length);
    const destination = frame.subarray(0, this.address.length);
    const isBroadcast = destination.every((byte) => byte === 0xff);
    if (isBroadcast || destination.join() === this.address.join()) this.#loopedFrames.push(frame);
  }

  /** Gives the ring before a page back to the chip. */
  #readUpTo(page: number): void {
    this.#nextPage = page;
    this.#ports.write8(dp8390.BNRY, page === RING_START ? RING_STOP - 1 : page - 1);
  }

  #readMemory(address: number, length: number): Uint8Array {
    const words = this.#startRemoteDma(dp8390.CR_REMOTE_READ, address, length);
    const view = new DataView(new ArrayBuffer(2 * words));
    for (let word = 0; word < words; word++) {
      view.setUint16(2 * word, this.#ports.read16(DATA_PORT), true);
    }
    return new Uint8Array(view.buffer, 0, length);
  }

  #writeMemory(address: number, bytes: Uint8Array): void {
    const words = this.#startRemoteDma(dp8390.CR_REMOTE_WRITE, address, bytes.length);
    for (let word = 0; word < words; word++) {
      this.#ports.write16(DATA_PORT, readNumber(bytes, 2 * word, 2));
    }
  }

  /** "Remote DMA" is the chip stepping through its memory behind the data port. Gives the words. */
  #startRemoteDma(direction: number, address: number, length: number): number {
    const words = Math.ceil(length / 2);
    this.#writePair(dp8390.RSAR, address);
    this.#writePair(dp8390.RBCR, 2 * words);
    this.#command(direction);
    return words;
  }

  #command(bits: number): void {
    this.#ports.write8(dp8390.CR, dp8390.CR_START | bits);
  }

  #writePair(register: number, value: number): void {
    this.#ports.write8(register, value & 0xff);
    this.#ports.write8(register + 1, value >> 8);
  }

  #waitFor(interrupt: number): boolean {
    return pollUntil(this.#clock, TIMEOUT_MICROSECONDS, () => {
      const status = this.#ports.read8(dp8390.ISR);
      return status !== EMPTY_BUS && (status & interrupt) !== 0;
    });
  }
}
