import type { EisaDescription, EisaSlotEntry } from "@plugbus/machine-description";
import { packId } from "@plugbus/pnp-format";
import type { Board } from "../board.js";
import type { PortDevice } from "../bus/port-decoder.js";
import type { Placement } from "../socket.js";

const SLOT_SIZE = 0x1000;
const ID_PORTS = 0xc80;
const ID_LENGTH = 4;
/** The control byte follows the id. */
const CONTROL = 4;
const CONTROL_BITS = { enable: 0x01, reset: 0x04 } as const;
const PRIME = 0x80;
/** A chip's windows in its slot: the first region, and the card's own configuration registers. */
const CHIP_WINDOWS = [
  { offset: 0, size: 0x100 },
  { offset: 0xc88, size: 8 },
] as const;

interface SlotState {
  enabled: boolean;
  /** The last byte written to the first id port. */
  primer: number;
}

export function addEisaSlots(board: Board, { mainboard, slots }: EisaDescription): void {
  if (mainboard !== undefined) addMainboard(board, mainboard);
  for (const entry of slots) addSlot(board, entry);
}

function addMainboard(board: Board, id: string): void {
  const bytes = packId(id);
  const device: PortDevice = {
    names: () => ["eisa0"],
    read8: (_window, offset) => bytes[offset] ?? CONTROL_BITS.enable,
    write8: () => undefined,
  };
  board.ports.map(device, [{ start: ID_PORTS, size: ID_LENGTH + 1 }]);
}

function addSlot(board: Board, entry: EisaSlotEntry): void {
  const label = `eisa${entry.slot}`;
  const base = entry.slot * SLOT_SIZE;
  const id = packId(entry.id);
  const socket = board.addSocket({ name: label, card: label, ids: [entry.id], chip: entry.chip });
  const placement: Placement = [
    ...CHIP_WINDOWS.map(
      ({ offset, size }) => ({ kind: "io", start: base + offset, size }) as const,
    ),
    ...(entry.irq === undefined ? [] : [{ kind: "irq", start: entry.irq, size: 1 } as const]),
  ];
  let state: SlotState = { enabled: entry.enabled, primer: 0 };

  const device: PortDevice = {
    names: () => [label],
    read8(_window, offset) {
      if (offset === CONTROL) return state.enabled ? CONTROL_BITS.enable : 0;
      return entry.needsPriming && state.primer !== PRIME + offset ? 0xff : (id[offset] ?? 0xff);
    },
    write8(_window, offset, value) {
      if (offset === 0) state.primer = value;
      if (offset !== CONTROL) return;
      const reset = (value & CONTROL_BITS.reset) !== 0;
      if (reset) socket.reset();
      state.enabled = !reset && (value & CONTROL_BITS.enable) !== 0;
      connect();
    },
  };

  // The enable bit does not gate the chip. Cards that a kernel is told to force on are those
  // that work although the bit says otherwise.
  function connect(): void {
    board.ports.map(device, card.plugged ? [{ start: base + ID_PORTS, size: ID_LENGTH + 1 }] : []);
    socket.place(card.plugged ? placement : []);
  }

  function powerOn(): void {
    state = { enabled: entry.enabled, primer: 0 };
    socket.reset();
    connect();
  }

  const card = board.addCard({ label, bus: "eisa", plugged: true }, powerOn);
  board.addPart(`${entry.id} in EISA slot ${entry.slot}`, {
    powerOn,
    save: () => ({ ...state }),
    restore(saved) {
      state = { ...(saved as SlotState) };
      connect();
    },
  });
}
