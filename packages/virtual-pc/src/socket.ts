import type { MemoryIo } from "@plugbus/host-io";
import type { ChipSetting } from "@plugbus/machine-description";
import type { Resource } from "@plugbus/pnp-format";
import {
  type Chip,
  type ChipModel,
  type ChipWiring,
  type DmaPins,
  HardwareError,
  type MediaFiles,
  modelByName,
  modelForIds,
} from "@plugbus/virtual-chips";
import type { Buses } from "./bus/buses.js";
import { type SavedRam, SparseRam } from "./bus/memory-bus.js";
import { FLOATING, type PortDevice, type PortWindow } from "./bus/port-decoder.js";
import { problemIn } from "./chip-choice.js";
import { checkedChip, wrongResult } from "./chip-results.js";

/** Where a device answers. The k-th port range is its chip's window k; size 0 skips a number. */
export type Placement = readonly (Resource & { readonly decode?: 10 | 16 })[];

export interface SocketOptions {
  readonly name: string;
  /** The label of the card that it is on. */
  readonly card?: string;
  readonly ids: readonly string[];
  readonly chip?: ChipSetting;
  /** With no chip known for its ids, its ports read 0: something is there, but not modelled. */
  readonly answersWithoutChip?: boolean;
  /** Whether other logic on its card has the data lines for a read of this port. */
  readonly givesWayAt?: (port: number) => boolean;
}

/** What the board gives each of its sockets, besides the buses. */
export interface SocketSurroundings {
  readonly models: readonly ChipModel[];
  readonly files: MediaFiles | undefined;
  /** Runs just before a device raises its line. */
  readonly onRaise: (name: string, line: number) => void;
}

export interface SavedSocket {
  readonly placement: Placement;
  readonly chip: unknown;
  readonly memory: readonly SavedRam[];
}

const LINE_COUNT = 16;
const ALIAS_STEP = 0x400;

export function portWindowsOf(placement: Placement): PortWindow[] {
  return placement
    .filter(({ kind }) => kind === "io")
    .map(({ start, size, decode }) => ({
      start,
      size,
      aliased: decode === 10 && start + size <= ALIAS_STEP,
    }));
}

/** Connects one device's chip to the ports, memory and interrupt line that it is set to. */
export class Socket {
  readonly name: string;
  readonly card: string | undefined;
  readonly model: ChipModel | undefined;
  readonly chip: Chip | undefined;
  /** Where it would answer if it were switched on. By default that is where it answered last. */
  dormantPlacement: () => Placement = () => this.#lastPlacement;
  readonly #buses: Buses;
  readonly #surroundings: SocketSurroundings;
  readonly #portDevice: PortDevice | undefined;
  #placement: Placement = [];
  #lastPlacement: Placement = [];
  #windows: readonly PortWindow[] = [];
  #dmaChannels: readonly number[] = [];
  #rams: SparseRam[] = [];
  #line: number | undefined;
  #interrupting = false;
  #drivenLine: number | undefined;
  #raisedAt = 0;

  constructor(buses: Buses, surroundings: SocketSurroundings, options: SocketOptions) {
    const { models } = surroundings;
    const { name, ids, chip: setting } = options;
    this.name = name;
    this.card = options.card;
    this.#buses = buses;
    this.#surroundings = surroundings;
    try {
      if (setting) this.model = modelByName(models, setting.name, setting.options);
      else this.model = setting === null ? undefined : modelForIds(models, ids);
      const { model } = this;
      this.chip =
        model && checkedChip(model.name, model.create(this.#wiring(), setting?.options ?? {}, ids));
    } catch (error) {
      throw new HardwareError("EINVAL", `${name}: ${problemIn(error)}`);
    }
    const answers = this.chip !== undefined || (setting !== null && options.answersWithoutChip);
    this.#portDevice = answers ? this.#connect(options) : undefined;
    const { chip } = this;
    if (chip?.serviceDma) buses.dma.addClient(() => chip.serviceDma?.());
  }

  get line(): number | undefined {
    return this.#line;
  }

  /** Since when it has been driving its interrupt line, if it is. */
  get raisedAt(): number | undefined {
    return this.#drivenLine === undefined ? undefined : this.#raisedAt;
  }

  get placement(): Placement {
    return this.#placement;
  }

  /** Moves the device. An empty placement switches it off; its chip keeps its state. */
  place(placement: Placement): void {
    // What fell due before the move belongs to the old DMA channels.
    this.chip?.serviceDma?.();
    this.#move(placement);
  }

  #move(placement: Placement): void {
    this.#placement = placement;
    if (placement.length > 0) this.#lastPlacement = placement;
    this.#windows = this.#decoded(portWindowsOf(placement));
    if (this.#portDevice) this.#buses.ports.map(this.#portDevice, this.#windows);
    const memory = placement
      .filter(({ kind }) => kind === "mem")
      .map(({ start, size }, at) => ({ start, size, contents: this.#memoryBehind(at) }));
    this.#buses.memory.map(this, memory);
    this.#dmaChannels = this.#used("dma");
    const [irq] = this.#used("irq").filter((line) => line < LINE_COUNT);
    this.#line = irq === undefined ? undefined : this.#buses.irqLine(irq);
    this.#driveLine();
  }

  /** Switches the device off and loses its state. */
  reset(): void {
    this.place([]);
    this.#lastPlacement = [];
    this.#rams = [];
    this.chip?.reset();
  }

  save(): SavedSocket {
    return {
      placement: structuredClone(this.#placement),
      chip: this.chip?.save() ?? null,
      memory: this.#rams.map((ram) => ram.save()),
    };
  }

  restore(saved: SavedSocket, hadNoChip: boolean): void {
    this.#rams = [];
    for (const [at, pages] of saved.memory.entries()) {
      (this.#rams[at] = new SparseRam()).restore(pages);
    }
    if (hadNoChip) this.chip?.reset();
    else this.chip?.restore(saved.chip);
    this.#move(structuredClone(saved.placement));
  }

  #decoded(listed: readonly PortWindow[]): readonly PortWindow[] {
    const ranges = this.model?.decode?.(listed);
    if (!ranges) return listed;
    return ranges.map((range, at) => ({ ...(listed[at] ?? listed[0]), ...range }));
  }

  #memoryBehind(window: number): MemoryIo {
    const { chip } = this;
    if (!chip?.readMemory) return (this.#rams[window] ??= new SparseRam());
    return {
      read: (offset, length) => {
        const bytes: unknown = chip.readMemory?.(window, offset, length);
        if (ArrayBuffer.isView(bytes)) return (bytes as Uint8Array).subarray(0, length);
        const problem = wrongResult("readMemory", "a Uint8Array", bytes);
        throw new HardwareError("EINVAL", `${this.name}: ${problem}`);
      },
      write: (offset, bytes) => chip.writeMemory?.(window, offset, bytes),
    };
  }

  #used(wanted: Resource["kind"]): number[] {
    return this.#placement
      .filter(({ kind, size }) => kind === wanted && size > 0)
      .map(({ start }) => start);
  }

  #wiring(): ChipWiring {
    return {
      clock: this.#buses.clock,
      serial: hash(this.name),
      setInterrupt: (level) => {
        this.#interrupting = level;
        this.#driveLine();
      },
      settings: () => ({ irq: this.#line, dma: this.#dmaChannels }),
      resetMachine: () => this.#buses.events.reset.emit({ device: this.name }),
      dma: { toMemory: this.#dmaPin("to-memory"), fromMemory: this.#dmaPin("from-memory") },
      files: this.#surroundings.files,
      hint: (code, message) => this.#buses.hints.report(code, this.name, message),
    };
  }

  #dmaPin(direction: "to-memory" | "from-memory"): DmaPins["toMemory"] {
    return (channel, bytes) =>
      this.#dmaChannels.includes(channel)
        ? this.#buses.dma.request(this.name, channel, direction, bytes)
        : undefined;
  }

  #driveLine(): void {
    const before = this.#drivenLine;
    const line = this.#interrupting ? this.#line : undefined;
    if (line === before) return;
    this.#drivenLine = line;
    if (before !== undefined) this.#buses.interrupts.lower(before);
    if (line === undefined) return;
    this.#raisedAt = this.#buses.clock.now();
    this.#surroundings.onRaise(this.name, line);
    this.#buses.interrupts.raise(line);
  }

  #connect({ givesWayAt }: SocketOptions): PortDevice {
    const { chip } = this;
    const portOf = (window: number, offset: number): number =>
      (this.#windows[window]?.start ?? 0) + offset;
    const mask = this.model?.addressMask;
    const at = (window: number, offset: number): number =>
      mask === undefined ? offset : portOf(window, offset) & mask;
    // A bus cycle cannot fail, so a wrong result is only a hint.
    const asNumber = (callback: string, offset: number, value: unknown): number => {
      if (typeof value === "number") return value;
      const problem = `${wrongResult(callback, "a number", value)} for offset ${offset}`;
      this.#buses.hints.report("chip-result", this.name, problem);
      return Number(value) || 0;
    };
    return {
      names: () => [this.name],
      read8(window, offset) {
        if (givesWayAt?.(portOf(window, offset))) return FLOATING;
        return chip ? asNumber("read8", offset, chip.read8(window, at(window, offset))) & 0xff : 0;
      },
      write8: (window, offset, value) => chip?.write8(window, at(window, offset), value),
      read16(window, offset) {
        const value = chip?.read16?.(window, at(window, offset));
        return value === undefined ? undefined : asNumber("read16", offset, value);
      },
      write16: (window, offset, value) =>
        chip?.write16?.(window, at(window, offset), value) ?? false,
      registerName: (window, offset, direction) =>
        chip?.registerName?.(window, at(window, offset), direction),
    };
  }
}

/** FNV-1a: the same name gives the same serial number in every run. */
function hash(text: string): number {
  let value = 0x811c9dc5;
  for (let at = 0; at < text.length; at++)
    value = Math.imul(value ^ text.charCodeAt(at), 0x01000193);
  return value >>> 0;
}
