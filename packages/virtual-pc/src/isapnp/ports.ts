import type { IsaPnpCardEntry } from "@plugbus/machine-description";
import { initiationKey, IsaPnpPort, IsaPnpRegister } from "@plugbus/pnp-format";
import type { Board } from "../board.js";
import type { PortBus } from "../bus/port-bus.js";
import { FLOATING, type PortDevice, type PortWindow } from "../bus/port-decoder.js";
import { IsaPnpCard, type SavedCard } from "./card.js";

const WRITE_WINDOWS: readonly PortWindow[] = [
  { start: IsaPnpPort.address, size: 1, only: "write" },
  { start: IsaPnpPort.writeData, size: 1, only: "write" },
];
const ADDRESS_WINDOW = 0;

/**
 * The three ports that all ISA PnP cards share. Cards are kept grouped by state, so that an access
 * costs nothing for those that are asleep.
 */
class IsaPnpPorts implements PortDevice {
  readonly overhears = true;
  readonly cards: IsaPnpCard[] = [];
  address = 0;
  readonly #bus: PortBus;
  readonly #key = initiationKey();
  #waiting: IsaPnpCard[] = [];
  #awake: IsaPnpCard[] = [];
  #windows: readonly PortWindow[] = [];
  /** The cards that drove the last read; none after a write, which is for all of them. */
  #drivers: IsaPnpCard[] = [];

  constructor(bus: PortBus) {
    this.#bus = bus;
  }

  names(): readonly string[] {
    return this.#drivers.length > 0 ? this.#drivers.map(({ label }) => label) : ["ISA PnP"];
  }

  write8(window: number, _offset: number, value: number): void {
    if (this.#drivers.length > 0) this.#drivers = [];
    if (window === ADDRESS_WINDOW) {
      this.address = value;
      let keyed = false;
      for (const card of this.#waiting) keyed = card.hearKey(value, this.#key) || keyed;
      if (keyed) this.regroup();
    } else if (this.address <= IsaPnpRegister.cardSelectNumber) {
      for (const card of this.cards) card.write(this.address, value);
      this.regroup();
    } else {
      for (const card of this.#awake) card.write(this.address, value);
    }
  }

  read8(window: number): number {
    const port = this.#windows[window]?.start;
    let value = FLOATING;
    this.#drivers = [];
    for (const card of this.#awake) {
      const driven = card.readPort === port ? card.read(this.address) : FLOATING;
      if (driven === FLOATING) continue;
      value &= driven;
      this.#drivers.push(card);
    }
    return value;
  }

  sense(window: number, value: number): void {
    if (this.address !== IsaPnpRegister.serialIsolation) return;
    const port = this.#windows[window]?.start;
    let anyBeaten = false;
    for (const card of this.#awake) {
      if (card.readPort === port) anyBeaten = card.listen(value) || anyBeaten;
    }
    if (anyBeaten) this.#awake = this.#awake.filter(({ awake }) => awake);
  }

  /** Catches up with a change in the cards' states or read ports. */
  regroup(): void {
    const plugged = this.cards.filter((card) => card.plugged);
    this.#waiting = plugged.filter(({ state }) => state === "wait-for-key");
    this.#awake = plugged.filter(({ awake }) => awake);
    const readPorts = new Set(plugged.map(({ readPort }) => readPort));
    const windows = plugged.length === 0 ? [] : [...WRITE_WINDOWS];
    for (const start of readPorts)
      if (start !== null) windows.push({ start, size: 1, only: "read" });
    const same =
      windows.length === this.#windows.length &&
      windows.every(({ start }, at) => start === this.#windows[at]?.start);
    if (same) return;
    this.#windows = windows;
    this.#bus.map(this, windows);
  }
}

export function addIsaPnpCards(board: Board, entries: readonly IsaPnpCardEntry[]): IsaPnpCard[] {
  const ports = new IsaPnpPorts(board.ports);
  for (const entry of entries) {
    const card = new IsaPnpCard(board, entry);
    const slot = board.addCard(
      { label: entry.label, bus: "isapnp", plugged: entry.plugged },
      () => {
        card.powerOn(slot.plugged, false);
        ports.regroup();
      },
    );
    board.addPart(`ISA PnP card ${entry.label} (${card.id})`, {
      powerOn: () => card.powerOn(slot.plugged, true),
      save: () => card.save(),
      restore: (saved) => card.restore(saved as SavedCard),
    });
    ports.cards.push(card);
  }
  const latch = (address: unknown): void => {
    ports.address = Number(address);
    ports.regroup();
  };
  board.addPart("ISA PnP ports", {
    powerOn: () => latch(0),
    save: () => ports.address,
    restore: latch,
  });
  return ports.cards;
}
