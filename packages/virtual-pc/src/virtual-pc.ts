import type { Host, MemoryIo } from "@plugbus/host-io";
import type { MachineDescription } from "@plugbus/machine-description";
import { xtIrqLine } from "@plugbus/pnp-format";
import type { BuiltInChips, Chip, ChipModel, MediaFiles } from "@plugbus/virtual-chips";
import { Board, type CardInfo, notFound, type SavedPc } from "./board.js";
import { allModels } from "./chip-choice.js";
import { actOnDevice, describeDevice, type DeviceInfo, findChip } from "./devices.js";
import { addEisaSlots } from "./eisa/slots.js";
import type { Collision, PcEvents } from "./events.js";
import { addFirmware } from "./firmware/firmware.js";
import { ACKNOWLEDGE_TIME, hintUnacknowledged } from "./interrupt-hints.js";
import { addJumperedCard } from "./isa/jumpered-cards.js";
import type { IsaPnpCardSnapshot } from "./isapnp/card.js";
import { addIsaPnpCards } from "./isapnp/ports.js";
import type { NvramStore } from "./pnpbios/nvram.js";

export interface VirtualPcOptions {
  /** Chip models of your own. They are tried before the built-in ones. */
  readonly chips?: readonly ChipModel[] | undefined;
  /** Keeps the PnP BIOS's next-boot settings and ESCD. Without it they last as long as the PC. */
  readonly nvram?: NvramStore | undefined;
  /** Opens the disk images and sound files that chips name. Without it, drives start empty. */
  readonly files?: MediaFiles | undefined;
  /** For a look at what is fitted: a device gets no chip unless it names one of the models. */
  readonly namedChipsOnly?: boolean | undefined;
  /** False turns the `hint` event off. */
  readonly hints?: boolean | undefined;
  /** An emulator's memory, which DMA then reaches in place of the PC's own 640 KiB. */
  readonly ram?: MemoryIo | undefined;
}

/** A PC seen from outside its case. A kernel gets only `host`. */
export interface VirtualPc {
  readonly host: Host;
  on<Name extends keyof PcEvents>(
    name: Name,
    listener: (event: PcEvents[Name]) => void,
  ): Disposable;
  /** The collisions since power-on, one for each pair of devices. */
  collisions(): Collision[];
  /** Whether any device decodes a port now, and if it is only as a 10-bit alias. */
  decodes(port: number, direction: "read" | "write"): "direct" | "alias" | undefined;
  /** The datasheet's name for the register at a port, as the chip is set now. */
  registerName(port: number, direction: "read" | "write"): string | undefined;
  /**
   * Tells the PC that software has nothing left to do, so that an interrupt which is still pending
   * earns its hint now. Otherwise that takes a tenth of a second of virtual time.
   */
  checkInterrupts(): void;

  cards(): CardInfo[];
  /** The card starts as at power-on, but with nothing that a BIOS would have set. */
  plug(label: string): void;
  unplug(label: string): void;
  /** By its label, or by its index in the description's `isapnp`. */
  isaPnpCard(card: string | number): IsaPnpCardSnapshot;

  devices(): DeviceInfo[];
  /** The chip of that model in a device, or anywhere on the card with that label. */
  chip<Model extends keyof BuiltInChips>(name: string, model: Model): BuiltInChips[Model];
  chip(name: string, model: string): Chip;
  /** Does one of a device's actions, and returns what there is to show. */
  act(name: string, action: string, args?: readonly string[]): string;
  /** Writes changed disk images and recordings to their files. Throws EIO if that fails. */
  flush(): void;

  /** Restarts the clock and the hardware, and drops all timers and interrupt handlers. */
  powerCycle(): void;
  save(): SavedPc;
  /** Throws EINVAL for the state of a PC with other cards or chips. */
  restore(state: SavedPc): void;
}

/** Builds the hardware of a description and switches it on. Throws EINVAL for a bad chip. */
export function createVirtualPc(
  description: MachineDescription,
  options: VirtualPcOptions = {},
): VirtualPc {
  const board = new Board(allModels(options.chips), options);
  board.hints.enabled = options.hints ?? true;
  if (description.board === "xt") {
    board.irqLine = xtIrqLine;
    board.dma.removeSecondController();
  }
  // A jumpered card has no switch, so skipping it means taking it out.
  for (const entry of description.isa)
    addJumperedCard(board, { ...entry, plugged: entry.plugged && !entry.skip });
  const pnpCards = addIsaPnpCards(board, description.isapnp);
  if (description.eisa) addEisaSlots(board, description.eisa);
  const acpi = addFirmware(board, description, options.nvram);
  board.powerOn();

  return {
    host: { ...hostOf(board), acpi },
    on: (name, listener) => board.events[name].add(listener),
    collisions: () => board.ports.collisions(),
    decodes: (port, direction) => board.ports.decodes(port, direction),
    registerName: (port, direction) => board.ports.registerName(port, direction),
    checkInterrupts: () => hintUnacknowledged(board, board.sockets, 0),
    cards: () => board.cards(),
    plug: (label) => board.setPlugged(label, true),
    unplug: (label) => board.setPlugged(label, false),
    isaPnpCard(which) {
      const card = pnpCards.find(({ label }, index) => which === label || which === index);
      if (card) return card.snapshot();
      throw notFound(
        "ISA PnP card",
        String(which),
        pnpCards.map(({ label }) => label),
      );
    },
    devices: () => board.sockets.map(describeDevice),
    chip: (name: string, model: string) => findChip(board.sockets, name, model),
    act: (name, action, args = []) => actOnDevice(board.sockets, name, action, args),
    flush: () => board.flush(),
    powerCycle() {
      board.powerOff();
      board.powerOn();
    },
    save: () => board.save(),
    restore: (state) => board.restore(state),
  };
}

/** Only the methods of the interfaces cross over, so that a kernel cannot reach the board. */
function hostOf(board: Board): Host {
  const { ports, memory, interrupts, clock, dma } = board;
  let [wakeUps, dmaTransfers] = [0, 0];
  board.events.dma.add(() => dmaTransfers++);
  const waking = (callback: () => void) => (): void => {
    wakeUps++;
    callback();
  };
  return {
    ports: {
      read8: (port) => ports.read8(port),
      read16: (port) => ports.read16(port),
      read32: (port) => ports.read32(port),
      write8: (port, value) => ports.write8(port, value),
      write16: (port, value) => ports.write16(port, value),
      write32: (port, value) => ports.write32(port, value),
    },
    memory: {
      read(address, length) {
        dma.service();
        return memory.read(address, length);
      },
      write(address, bytes) {
        dma.service();
        memory.write(address, bytes);
      },
    },
    interrupts: { listen: (line, handler) => interrupts.listen(line, waking(handler)) },
    clock: {
      now: () => clock.now(),
      delay(microseconds) {
        clock.delay(microseconds);
        hintUnacknowledged(board, board.sockets, ACKNOWLEDGE_TIME);
      },
      schedule: (microseconds, callback, options) =>
        clock.schedule(microseconds, waking(callback), options),
      idle(limit) {
        // A halted processor sleeps through the DMA cycles of a transfer, until its interrupt.
        const [end, wakeUpsBefore] = [clock.now() + limit, wakeUps];
        let transfersBefore: number;
        do {
          transfersBefore = dmaTransfers;
          clock.idle(end - clock.now());
        } while (dmaTransfers > transfersBefore && wakeUps === wakeUpsBefore && clock.now() < end);
        hintUnacknowledged(board, board.sockets, ACKNOWLEDGE_TIME);
      },
      pendingTimers: () => clock.pendingTimers(),
    },
    bios: { call: (entry, args) => board.callBios(entry, args) },
  };
}
