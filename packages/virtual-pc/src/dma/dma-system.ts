import { hex } from "@plugbus/pnp-format";
import type { DmaResult } from "@plugbus/virtual-chips";
import type { Buses } from "../bus/buses.js";
import type { PortDevice } from "../bus/port-decoder.js";
import type { DmaTransfer } from "../events.js";
import { Controller, type ControllerState, MODE, registerName } from "./controller.js";

export interface SavedDma {
  readonly controllers: readonly ControllerState[];
  readonly pages: readonly number[];
}

type Direction = DmaTransfer["direction"];

const NAME = "dma";
const WINDOW = { bytes: 0, pages: 1, words: 2 } as const;
const WINDOWS = [
  { start: 0x00, size: 0x10 },
  { start: 0x80, size: 0x10 },
  { start: 0xc0, size: 0x20 },
];
/** For each channel, the offset of its page register from port 0x80. */
const PAGE_REGISTERS = [0x7, 0x3, 0x1, 0x2, 0xf, 0xb, 0x9, 0xa];
const CASCADE = 4;
const UNDRIVEN = 0xff;

/**
 * The AT's two 8237s and their page registers. The first has the byte channels 0 to 3, and reaches
 * the bus through channel 4 of the second, whose channels 5 to 7 move words.
 */
export class DmaSystem {
  readonly #buses: Buses;
  readonly #bytes = new Controller();
  readonly #words = new Controller();
  readonly #ports = this.#portDevice();
  #pages: number[] = [];
  readonly #clients: (() => void)[] = [];
  #isServicing = false;

  constructor(buses: Buses) {
    this.#buses = buses;
    this.reset();
    buses.ports.map(this.#ports, WINDOWS);
  }

  /** An XT has only the first. The cascade, which software can then no longer close, stays open. */
  removeSecondController(): void {
    this.#buses.ports.map(this.#ports, WINDOWS.slice(0, WINDOW.words));
  }

  /** Leaves things as a BIOS does: the cascade is open and every other channel is masked. */
  reset(): void {
    this.#bytes.reset();
    this.#words.reset();
    this.#words.channel(0).mode = MODE.cascade;
    this.#words.state.masks &= ~1;
    this.#pages = new Array<number>(16).fill(0);
  }

  save(): SavedDma {
    const controllers = [this.#bytes.state, this.#words.state];
    return structuredClone({ controllers, pages: this.#pages });
  }

  restore(saved: SavedDma | undefined): void {
    this.reset();
    if (!saved) return;
    const { controllers, pages } = structuredClone(saved);
    this.#bytes.state = controllers[0] ?? this.#bytes.state;
    this.#words.state = controllers[1] ?? this.#words.state;
    this.#pages = [...pages];
  }

  /** Adds a chip that moves its data late and in bulk, and so must be told when to catch up. */
  addClient(service: () => void): void {
    this.#clients.push(service);
  }

  /** Lets every such chip move the data that is due by now. */
  service(): void {
    if (this.#isServicing || this.#clients.length === 0) return;
    this.#isServicing = true;
    this.#buses.interrupts.hold();
    try {
      for (const client of this.#clients) client();
    } finally {
      this.#isServicing = false;
      this.#buses.interrupts.release();
    }
  }

  /** Serves a device that has `bytes` to deliver, or room there for what it wants. */
  request(
    device: string,
    channel: number,
    direction: Direction,
    bytes: Uint8Array,
  ): DmaResult | undefined {
    const controller = this.#controllerOf(channel);
    const { mode, count } = controller.channel(channel & 3);
    if (mode === null && !this.#noticeWrongChannel(device, channel)) return undefined;
    if (mode === null || !this.#serves(channel)) {
      controller.state.requests |= 1 << (channel & 3);
      return { length: 0, terminalCount: false };
    }
    const width = widthOf(channel);
    const length = Math.min(Math.floor(bytes.length / width), count + 1) * width;
    if (length === 0) return { length, terminalCount: false };
    this.#checkDirection(device, channel, direction, mode);
    let terminalCount = this.#run(device, channel, direction, bytes.subarray(0, length));
    // In block mode the controller goes on to the end, whether or not the device keeps up.
    if (!terminalCount) terminalCount = this.#finishBlock(device, channel);
    return { length, terminalCount };
  }

  #controllerOf(channel: number): Controller {
    return channel < CASCADE ? this.#bytes : this.#words;
  }

  #cascades(channel: number): boolean {
    const { mode } = this.#controllerOf(channel).channel(channel & 3);
    return ((mode ?? 0) & MODE.service) === MODE.cascade;
  }

  #serves(channel: number): boolean {
    const hasBus = channel >= CASCADE || (this.#words.serves(0) && this.#cascades(CASCADE));
    return hasBus && this.#controllerOf(channel).serves(channel & 3) && !this.#cascades(channel);
  }

  /** Runs a channel in block mode to its terminal count, with no device on the data lines. */
  #finishBlock(device: string, channel: number): boolean {
    const { mode, count } = this.#controllerOf(channel).channel(channel & 3);
    if (((mode ?? 0) & MODE.service) !== MODE.block) return false;
    const direction = (mode ?? 0) & MODE.toMemory ? "to-memory" : "from-memory";
    const floating = new Uint8Array((count + 1) * widthOf(channel)).fill(UNDRIVEN);
    return this.#run(device, channel, direction, floating);
  }

  /** Makes the bus cycles for all of `bytes`, which the count has room for. */
  #run(device: string, channel: number, direction: Direction, bytes: Uint8Array): boolean {
    const controller = this.#controllerOf(channel);
    const registers = controller.channel(channel & 3);
    const mode = registers.mode ?? 0;
    const width = widthOf(channel);
    // Address line 16 of a word channel comes from the controller, and not from the page.
    const page = ((this.#pages[PAGE_REGISTERS[channel] ?? 0] ?? 0) & -width) << 16;
    const descends = (mode & MODE.decrement) !== 0;
    let terminalCount = false;
    for (let done = 0; done < bytes.length;) {
      // The controller counts 16 bits, and no carry reaches the page register.
      const room = descends ? registers.address + 1 : 0x10000 - registers.address;
      const piece = bytes.subarray(done, done + room * width);
      const address = page + registers.address * width;
      if (registers.count >= room) this.#hintWrap(device, channel, page);
      this.#copy(
        mode,
        direction,
        descends ? address + width - piece.length : address,
        piece,
        width,
      );
      terminalCount = controller.advance(channel & 3, piece.length / width);
      done += piece.length;
      const { events, clock } = this.#buses;
      const { length } = piece;
      events.dma.emit({
        device,
        channel,
        direction,
        address,
        length,
        terminalCount,
        time: clock.now(),
      });
    }
    return terminalCount;
  }

  /** If controller and device disagree on the direction, nobody drives the data lines. */
  #copy(
    mode: number,
    direction: Direction,
    address: number,
    piece: Uint8Array,
    width: number,
  ): void {
    const { memory } = this.#buses;
    const inOrder = (bytes: Uint8Array): Uint8Array =>
      mode & MODE.decrement ? reversed(bytes, width) : bytes;
    const transfer = mode & MODE.transfer;
    if (direction === "from-memory") {
      if (transfer === MODE.fromMemory) piece.set(inOrder(memory.read(address, piece.length)));
      else piece.fill(UNDRIVEN);
    }
    if (transfer === MODE.toMemory) memory.write(address, inOrder(piece));
  }

  #checkDirection(device: string, channel: number, direction: Direction, mode: number): void {
    const opposite = direction === "to-memory" ? MODE.fromMemory : MODE.toMemory;
    if ((mode & MODE.transfer) !== opposite) return;
    const problem =
      direction === "to-memory"
        ? "to read memory, but the device is delivering data, which is lost"
        : "to write memory, but the device wants data, so the buffer is overwritten";
    this.#buses.hints.report("dma-direction", device, `DMA channel ${channel} is set ${problem}`);
  }

  /** For a channel that was never programmed: says whether software has opened another instead. */
  #noticeWrongChannel(device: string, channel: number): boolean {
    const open = [...PAGE_REGISTERS.keys()].find(
      (other) => this.#serves(other) && this.#controllerOf(other).channel(other & 3).mode !== null,
    );
    if (open === undefined) return false;
    const problem = `it asks for DMA channel ${channel}, which was never programmed`;
    this.#buses.hints.report("wrong-dma", device, `${problem}; channel ${open} is open instead`);
    return true;
  }

  #hintWrap(device: string, channel: number, page: number): void {
    const size = 64 * widthOf(channel);
    const problem = `crosses a ${size} KiB boundary, where the address wraps within the page at ${hex(page)}`;
    this.#buses.hints.report(
      "dma-boundary",
      device,
      `the buffer of DMA channel ${channel} ${problem}`,
    );
  }

  #portDevice(): PortDevice {
    return {
      names: () => [NAME],
      read8: (window, offset) => {
        this.service();
        if (window === WINDOW.pages) return this.#pages[offset] ?? UNDRIVEN;
        return window === WINDOW.bytes ? this.#bytes.read(offset) : this.#words.read(offset >> 1);
      },
      write8: (window, offset, value) => {
        this.service();
        if (window === WINDOW.pages) this.#pages[offset] = value;
        else if (window === WINDOW.bytes) this.#write(0, offset, value);
        else this.#write(CASCADE, offset >> 1, value);
        this.service();
      },
      registerName(window, offset, direction) {
        if (window === WINDOW.bytes) return registerName(0, offset, direction);
        if (window === WINDOW.words) return registerName(CASCADE, offset >> 1, direction);
        const channel = PAGE_REGISTERS.indexOf(offset);
        return channel < 0 ? undefined : `channel ${channel} page`;
      },
    };
  }

  #write(firstChannel: number, register: number, value: number): void {
    const requested = this.#controllerOf(firstChannel).write(register, value);
    if (requested !== undefined) this.#finishBlock(NAME, firstChannel + requested);
  }
}

function widthOf(channel: number): number {
  return channel < CASCADE ? 1 : 2;
}

/** The same bytes or words, last first. */
function reversed(bytes: Uint8Array, width: number): Uint8Array {
  return bytes.map((_, at) => bytes[(bytes.length - 1 - at) ^ (width - 1)] ?? 0);
}
