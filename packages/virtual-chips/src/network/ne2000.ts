import { byteOf, withByte } from "../base/bits.js";
import { type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { loopFrame, receiveFrame } from "./dp8390-receiver.js";
import {
  CR,
  DCR_WORDS,
  dp8390AtPowerOn,
  type Dp8390State,
  isRam,
  ISR,
  nextAddress,
  PAGE_SIZE,
  RCR,
  readRam,
  TCR,
  TSR_TRANSMITTED,
  writeRam,
} from "./dp8390-state.js";
import { EthernetCard } from "./ethernet-card.js";
import { LONGEST_FRAME } from "./ethernet.js";

const COMMAND = 0x00;
const FIFO = 0x06;
const INTERRUPT_STATUS = 0x07;
const MISSED_FRAMES = 0x0f;
const DATA_PORT = 0x10;
const RESET_PORT = 0x18;
/** "WW" at the end of the PROM tells a 16-bit NE2000 from an NE1000. */
const WORD_WIDE_SIGNATURE = 0x57;
/** What an RTL8019AS has in two registers of page 0 that the DP8390 reserves. */
const REALTEK_ID: Readonly<Record<number, number>> = { 0x0a: 0x50, 0x0b: 0x70 };

const PAGE_0_NAMES = {
  read: "CR CLDA0 CLDA1 BNRY TSR NCR FIFO ISR CRDA0 CRDA1 ID0 ID1 RSR CNTR0 CNTR1 CNTR2".split(" "),
  write: "CR PSTART PSTOP BNRY TPSR TBCR0 TBCR1 ISR RSAR0 RSAR1 RBCR0 RBCR1 RCR TCR DCR IMR".split(
    " ",
  ),
};

export interface Ne2000Setup {
  readonly address: readonly number[];
  readonly isRealtek: boolean;
  readonly pcap: string | undefined;
}

type Field = {
  [Key in keyof Dp8390State]: Dp8390State[Key] extends number ? Key : never;
}[keyof Dp8390State];
/** For each offset, the field behind it and, of a 16-bit field, which byte. */
type RegisterPage = Readonly<Record<number, readonly [field: Field, byte?: number]>>;

const PAGE_0_READ: RegisterPage = {
  0x02: ["currentPage"],
  0x03: ["boundary"],
  0x04: ["transmitStatus"],
  0x07: ["interruptStatus"],
  0x08: ["remoteAddress", 0],
  0x09: ["remoteAddress", 1],
  0x0c: ["receiveStatus"],
  0x0f: ["missedFrames"],
};
const CONFIGURATION: RegisterPage = {
  0x01: ["pageStart"],
  0x02: ["pageStop"],
  0x04: ["transmitPage"],
  0x0c: ["receiveConfig"],
  0x0d: ["transmitConfig"],
  0x0e: ["dataConfig"],
  0x0f: ["interruptMask"],
};
const PAGE_0_WRITE_ONLY: RegisterPage = {
  0x03: ["boundary"],
  0x05: ["transmitCount", 0],
  0x06: ["transmitCount", 1],
  0x08: ["remoteAddress", 0],
  0x09: ["remoteAddress", 1],
  0x0a: ["remoteCount", 0],
  0x0b: ["remoteCount", 1],
};
const PAGE_1 = { station: 0x01, currentPage: 0x07, multicastFilter: 0x08 } as const;

/** A Novell NE2000: a DP8390, an address PROM and 16 KiB of RAM behind a data port. */
export class Ne2000 extends EthernetCard<Dp8390State> {
  readonly #prom: readonly number[];
  readonly #isRealtek: boolean;

  constructor(wiring: ChipWiring, { address, isRealtek, pcap }: Ne2000Setup) {
    super(wiring, dp8390AtPowerOn, pcap);
    this.#isRealtek = isRealtek;
    this.#prom = [...address, 0, 0, 0, 0, 0, 0, 0, 0, WORD_WIDE_SIGNATURE, WORD_WIDE_SIGNATURE];
  }

  registerName(_window: number, offset: number, direction: "read" | "write"): string | undefined {
    if (offset >= DATA_PORT) return offset < RESET_PORT ? "data" : "reset";
    const page = this.state.command >> CR.pageShift;
    if (page === 0 || offset === COMMAND) return PAGE_0_NAMES[direction][offset];
    if (page !== 1)
      return page === 2 && offset in CONFIGURATION ? PAGE_0_NAMES.write[offset] : undefined;
    if (offset === PAGE_1.currentPage) return "CURR";
    return `${offset < PAGE_1.multicastFilter ? "PAR" : "MAR"}${this.#addressRegister(offset)[1]}`;
  }

  read8(_window: number, offset: number): number {
    if (offset < DATA_PORT) return this.#readRegister(offset);
    if (offset < RESET_PORT) return this.#remoteRead() & 0xff;
    this.state.command = CR.stop | CR.remoteAbort;
    this.state.interruptStatus = ISR.reset;
    this.state.interruptMask = 0;
    this.settle();
    return 0;
  }

  write8(_window: number, offset: number, value: number): void {
    if (offset < DATA_PORT) this.#writeRegister(offset, value);
    else if (offset < RESET_PORT) this.#remoteWrite(value);
    this.settle();
  }

  read16(_window: number, offset: number): number | undefined {
    return this.#isWordPort(offset) ? this.#remoteRead() : undefined;
  }

  write16(_window: number, offset: number, value: number): boolean {
    if (!this.#isWordPort(offset)) return false;
    this.#remoteWrite(value);
    this.settle();
    return true;
  }

  override restore(state: unknown): void {
    super.restore(this.withNewFields(state));
  }

  protected accept(frame: number[]): boolean {
    return this.#loopback === 0 && receiveFrame(this.state, frame);
  }

  protected override acceptsRunts(): boolean {
    return (this.state.receiveConfig & RCR.runts) !== 0;
  }

  protected override interruptPending(): boolean {
    return (this.state.interruptStatus & this.state.interruptMask & ~ISR.reset) !== 0;
  }

  get #loopback(): number {
    return this.state.transmitConfig & TCR.loopback;
  }

  get #transferWidth(): number {
    return this.state.dataConfig & DCR_WORDS ? 2 : 1;
  }

  #isWordPort(offset: number): boolean {
    return offset >= DATA_PORT && offset < RESET_PORT && this.#transferWidth === 2;
  }

  #readRegister(offset: number): number {
    const state = this.state;
    if (offset === COMMAND) return state.command;
    const page = state.command >> CR.pageShift;
    if (page === 3) return UNDRIVEN;
    if (page === 1) {
      if (offset === PAGE_1.currentPage) return state.currentPage;
      const [bytes, index] = this.#addressRegister(offset);
      return bytes[index] ?? 0;
    }
    if (page === 0 && offset === FIFO) {
      const byte = state.fifo.shift() ?? 0;
      state.fifo.push(byte);
      return byte;
    }
    const id = page === 0 && this.#isRealtek ? REALTEK_ID[offset] : undefined;
    if (id !== undefined) return id;
    const [field, byte = 0] = (page === 0 ? PAGE_0_READ : CONFIGURATION)[offset] ?? [];
    const value = field ? byteOf(state[field], byte) : 0;
    if (page === 0 && offset === MISSED_FRAMES) state.missedFrames = 0;
    return value;
  }

  #writeRegister(offset: number, value: number): void {
    const state = this.state;
    const page = state.command >> CR.pageShift;
    if (offset === COMMAND) {
      this.#writeCommand(value);
    } else if (page === 0 && offset === INTERRUPT_STATUS) {
      state.interruptStatus &= ~value | ISR.reset;
    } else if (page === 0) {
      const [field, byte = 0] = CONFIGURATION[offset] ?? PAGE_0_WRITE_ONLY[offset] ?? [];
      if (field) state[field] = withByte(state[field], byte, value);
    } else if (page === 1 && offset === PAGE_1.currentPage) {
      state.currentPage = value;
    } else if (page === 1) {
      const [bytes, index] = this.#addressRegister(offset);
      bytes[index] = value;
    }
  }

  #addressRegister(offset: number): [bytes: number[], index: number] {
    return offset < PAGE_1.multicastFilter
      ? [this.state.station, offset - PAGE_1.station]
      : [this.state.multicastFilter, offset - PAGE_1.multicastFilter];
  }

  #writeCommand(value: number): void {
    const state = this.state;
    // With neither Start nor Stop the chip stays as it was.
    const running = value & (CR.start | CR.stop) || state.command & (CR.start | CR.stop);
    state.command = (value & ~CR.transmit) | running;
    if (running & CR.stop) state.interruptStatus |= ISR.reset;
    else state.interruptStatus &= ~ISR.reset;
    if (this.#remoteIs(CR.remoteRead) && state.remoteCount === 0) {
      state.interruptStatus |= ISR.remoteDone;
    }
    if (value & CR.transmit && !(running & CR.stop)) this.#transmit();
  }

  #transmit(): void {
    const state = this.state;
    const length = Math.min(state.transmitCount, LONGEST_FRAME);
    const start = state.transmitPage * PAGE_SIZE;
    const frame = Array.from({ length }, (_, index) => this.#readMemory(start + index));
    if (this.#loopback !== 0) loopFrame(state, frame);
    if (this.#loopback === 0 || this.#loopback === TCR.throughCable) this.send(frame);
    state.transmitStatus = TSR_TRANSMITTED;
    state.interruptStatus |= ISR.transmitted;
  }

  /** The PROM is 8 bits wide on a 16-bit bus, so each of its bytes shows twice. */
  #readMemory(address: number): number {
    return isRam(address) ? readRam(this.state, address) : (this.#prom[(address >> 1) & 0xf] ?? 0);
  }

  #remoteIs(operation: number): boolean {
    return (this.state.command & CR.remoteMask) === operation;
  }

  #remoteRead(): number {
    if (!this.#remoteIs(CR.remoteRead) || this.state.remoteCount === 0) return 0xffff;
    let value = 0;
    for (let index = 0; index < this.#transferWidth; index++) {
      value = withByte(value, index, this.#readMemory(this.#stepRemote()));
    }
    this.settle();
    return value;
  }

  #remoteWrite(value: number): void {
    if (!this.#remoteIs(CR.remoteWrite) || this.state.remoteCount === 0) return;
    for (let index = 0; index < this.#transferWidth; index++) {
      writeRam(this.state, this.#stepRemote(), byteOf(value, index));
    }
  }

  /** Counts off one byte of remote DMA and returns its address. */
  #stepRemote(): number {
    const state = this.state;
    const address = state.remoteAddress;
    state.remoteAddress = nextAddress(state, address);
    state.remoteCount = Math.max(0, state.remoteCount - 1);
    if (state.remoteCount === 0) state.interruptStatus |= ISR.remoteDone;
    return address;
  }
}
