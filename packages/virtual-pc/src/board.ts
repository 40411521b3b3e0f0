import type { BiosArgument, MemoryIo } from "@plugbus/host-io";
import { hex } from "@plugbus/pnp-format";
import { type ChipModel, HardwareError, type MediaFiles } from "@plugbus/virtual-chips";
import { Buses } from "./bus/buses.js";
import { type SavedRam, SparseRam } from "./bus/memory-bus.js";
import { chipProblem } from "./chip-choice.js";
import type { SavedDma } from "./dma/dma-system.js";
import { hintWrongLine } from "./interrupt-hints.js";
import { type SavedSocket, Socket, type SocketOptions, type SocketSurroundings } from "./socket.js";

/** Hardware with state of its own, beyond its sockets, which the board looks after. */
export interface BoardPart {
  /** Runs when the PC is first switched on and at each power cycle, after sockets are reset. */
  powerOn(): void;
  /** Returns data that survives JSON. */
  save?(): unknown;
  restore?(state: unknown): void;
}

/** Something that can be plugged in and pulled out. */
export interface CardInfo {
  readonly label: string;
  readonly bus: "isa" | "isapnp" | "eisa" | "pnpbios";
  readonly plugged: boolean;
}

interface Card extends CardInfo {
  plugged: boolean;
  readonly onChange: () => void;
}

/** The state of a PC's hardware, as data that survives JSON. Its contents are not for reading. */
export interface SavedPc {
  readonly version: 1;
  /** What the PC is made of, so that a state is not restored into another. */
  readonly makeUp: readonly string[];
  readonly time: number;
  readonly ram: unknown;
  readonly dma?: unknown;
  readonly plugged: readonly boolean[];
  readonly sockets: readonly unknown[];
  readonly parts: readonly unknown[];
}

type BiosEntry = (args: readonly BiosArgument[]) => number;

const CONVENTIONAL_MEMORY = 640 * 1024;
const ISA_ADDRESS_SPACE = 16 * 1024 * 1024;

/** The chips that devices had in states saved by earlier releases, by the chip they have now. */
const FORMER_CHIPS: Readonly<Record<string, string>> = { ata: "no chip", opl2: "opl3" };

interface BoardOptions {
  readonly namedChipsOnly?: boolean | undefined;
  readonly files?: MediaFiles | undefined;
  readonly ram?: MemoryIo | undefined;
}

/** The buses, and everything that has been fitted to them. */
export class Board extends Buses {
  readonly sockets: Socket[] = [];
  readonly #surroundings: SocketSurroundings;
  readonly #namedChipsOnly: boolean;
  readonly #cards: Card[] = [];
  readonly #parts: { readonly name: string; readonly part: BoardPart }[] = [];
  readonly #biosEntries = new Map<number, BiosEntry>();
  readonly #ram = new SparseRam();

  constructor(
    models: readonly ChipModel[],
    { files, ram, namedChipsOnly = false }: BoardOptions = {},
  ) {
    super();
    this.#namedChipsOnly = namedChipsOnly;
    const onRaise = (name: string, line: number): void =>
      hintWrongLine(this, this.sockets, name, line);
    this.#surroundings = { models, files, onRaise };
    const size = ram ? ISA_ADDRESS_SPACE : CONVENTIONAL_MEMORY;
    this.memory.map(this, [{ start: 0, size, contents: ram ?? this.#ram }]);
    this.ports.onUndecoded = (port) => this.#hintSwitchedOff(port);
  }

  addSocket(options: SocketOptions): Socket {
    const { chip } = options;
    const isLeftOut =
      this.#namedChipsOnly && (!chip || chipProblem(chip, this.#surroundings.models) !== undefined);
    const socket = new Socket(
      this,
      this.#surroundings,
      isLeftOut ? { ...options, ids: [], chip: chip === null ? null : undefined } : options,
    );
    this.sockets.push(socket);
    return socket;
  }

  addPart(name: string, part: BoardPart): void {
    this.#parts.push({ name, part });
  }

  /** `plugged` in the result stays current. `onChange` runs after each plug and unplug. */
  addCard({ label, bus, plugged }: CardInfo, onChange: () => void): CardInfo {
    const card = { label, bus, plugged, onChange };
    this.#cards.push(card);
    return card;
  }

  addBiosEntry(address: number, entry: BiosEntry): void {
    this.#biosEntries.set(address, entry);
  }

  callBios(address: number, args: readonly BiosArgument[]): number {
    const entry = this.#biosEntries.get(address);
    if (!entry) throw new HardwareError("ENOSYS", `there is no BIOS code at ${hex(address)}`);
    return entry(args);
  }

  cards(): CardInfo[] {
    return this.#cards.map(({ label, bus, plugged }) => ({ label, bus, plugged }));
  }

  setPlugged(label: string, plugged: boolean): void {
    const card = this.#cards.find((each) => each.label === label);
    if (!card) {
      throw notFound(
        "card",
        label,
        this.#cards.map((each) => each.label),
      );
    }
    if (card.plugged === plugged) {
      throw plugged
        ? new HardwareError("EEXIST", `${label} is already plugged in`)
        : new HardwareError("ENODEV", `${label} is not plugged in`);
    }
    card.plugged = plugged;
    card.onChange();
  }

  powerOn(): void {
    for (const { part } of this.#parts) part.powerOn();
  }

  powerOff(): void {
    this.interrupts.forgetHandlers();
    this.dma.service();
    this.clock.reset();
    this.ports.forgetCollisions();
    this.#ram.restore({});
    for (const socket of this.sockets) socket.reset();
    this.dma.reset();
    this.hints.forget();
  }

  /** One file that cannot be written does not keep the others from being saved. */
  flush(): void {
    const problems: string[] = [];
    for (const { chip } of this.sockets) {
      try {
        chip?.flush?.();
      } catch (error) {
        problems.push(error instanceof Error ? error.message : String(error));
      }
    }
    if (problems.length > 0) throw new HardwareError("EIO", problems.join("\n"));
  }

  save(): SavedPc {
    this.dma.service();
    return {
      version: 1,
      makeUp: this.#makeUp(),
      time: this.clock.now(),
      ram: this.#ram.save(),
      dma: this.dma.save(),
      plugged: this.#cards.map(({ plugged }) => plugged),
      sockets: this.sockets.map((socket) => socket.save()),
      parts: this.#parts.map(({ part }) => part.save?.() ?? null),
    };
  }

  restore(saved: SavedPc): void {
    this.#checkIsOwn(saved);
    this.interrupts.withoutEdges(() => {
      this.clock.jumpTo(saved.time);
      this.#ram.restore(saved.ram as SavedRam);
      this.dma.restore(saved.dma as SavedDma | undefined);
      this.#cards.forEach((card, at) => (card.plugged = saved.plugged[at] === true));
      this.sockets.forEach((socket, at) => {
        const hadNoChip = saved.makeUp[this.#parts.length + at] === `${socket.name} with no chip`;
        socket.restore(saved.sockets[at] as SavedSocket, hadNoChip);
      });
      this.#parts.forEach(({ part }, at) => part.restore?.(saved.parts[at]));
    });
  }

  #hintSwitchedOff(port: number): void {
    if (!this.hints.wanted) return;
    const socket = this.sockets.find(
      ({ placement, dormantPlacement, card, chip }) =>
        chip !== undefined &&
        placement.length === 0 &&
        this.#cards.every(({ label, plugged }) => plugged || label !== card) &&
        dormantPlacement().some(
          ({ kind, start, size }) => kind === "io" && port >= start && port < start + size,
        ),
    );
    if (!socket) return;
    const problem = `port ${hex(port)} was used while the device is switched off`;
    this.hints.report("card-off", socket.name, `${problem}; it answers only once it is activated`);
  }

  #makeUp(): string[] {
    return [
      ...this.#parts.map(({ name }) => name),
      ...this.sockets.map(({ name, model }) => `${name} with ${model?.name ?? "no chip"}`),
    ];
  }

  #checkIsOwn(saved: { readonly version?: unknown; readonly makeUp?: unknown } | null): void {
    if (saved?.version !== 1 || !Array.isArray(saved.makeUp)) {
      throw new HardwareError("EINVAL", "this is not version 1 of a saved virtual PC");
    }
    const theirs = saved.makeUp.map(String);
    const ours = this.#makeUp();
    for (let at = 0; at < Math.max(ours.length, theirs.length); at++) {
      const formerly = ours[at]?.replace(/(?<= with )\w+$/, (chip) => FORMER_CHIPS[chip] ?? chip);
      if (ours[at] === theirs[at] || (formerly !== undefined && formerly === theirs[at])) continue;
      const difference = `${theirs[at] ?? "nothing"} where this one has ${ours[at] ?? "nothing"}`;
      throw new HardwareError("EINVAL", `the state is of another PC, which has ${difference}`);
    }
  }
}

export function notFound(what: string, name: string, known: readonly string[]): HardwareError {
  const choices = known.length > 0 ? `choose from ${known.join(", ")}` : "there is none at all";
  return new HardwareError("ENOENT", `there is no ${what} "${name}"; ${choices}`);
}
