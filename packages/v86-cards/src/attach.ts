import type { MachineDescription } from "@plugbus/machine-description";
import { createVirtualPc, type VirtualPc, type VirtualPcOptions } from "@plugbus/virtual-pc";
import { guestRam, wireDma } from "./dma.js";
import { failure, type V86Cpu, type V86Emulator, whenReady } from "./emulator.js";
import { Hooks } from "./hooks.js";
import { wireMemory } from "./memory.js";
import { wireClock, wireInterrupts, wirePorts, wireReset, wireState } from "./wiring.js";

export interface AttachOptions extends Omit<VirtualPcOptions, "ram"> {
  /** Attach the description's jumpered cards too. They hide v86's own devices at their ports. */
  readonly jumpered?: boolean | undefined;
}

/** Cards in an emulator. Disposing is the same as `detach`. */
export interface AttachedCards extends Disposable {
  /** The cards from outside: their registers and chips, the port trace, plug and unplug. */
  readonly pc: VirtualPc;
  /** Saves changed media, and leaves the emulator as it was. Harmless a second time. */
  detach(): void;
}

/** Marks an emulator that has cards, whichever copy of this package attached them. */
const ATTACHED = "plugbusCardsAttached";

/**
 * Attaches a description's ISA PnP cards, their chips and its EISA slots to a v86 emulator. Call it
 * at any time after `new V86(...)`; it waits for the emulator to load. From then on `save_state`
 * and `restore_state` cover the cards too.
 *
 * Rejects with the code ENOTSUP if v86's inner interface is not as expected, and with EBUSY if the
 * emulator already has cards.
 */
export async function attachCards(
  emulator: V86Emulator,
  description: MachineDescription,
  options: AttachOptions = {},
): Promise<AttachedCards> {
  const { isa, isapnp, eisa } = description;
  let processor: V86Cpu | undefined;
  const pc = createVirtualPc(
    { cmdline: "", reserved: [], isa: options.jumpered ? isa : [], isapnp, eisa },
    { ...options, ram: guestRam(() => processor) },
  );
  return whenReady(emulator, (cpu) => {
    if (ATTACHED in cpu)
      throw failure("EBUSY", "this emulator has cards already; detach them first");
    const hooks = new Hooks();
    Reflect.set(cpu, ATTACHED, true);
    hooks.onUndo(() => Reflect.deleteProperty(cpu, ATTACHED));

    processor = cpu;
    hooks.onUndo(() => (processor = undefined));

    const wiring = { emulator, cpu, pc, hooks };
    const catchUp = wireClock(wiring);
    wireDma(wiring, catchUp);
    wireInterrupts(wiring);
    wireReset(wiring);
    wireState(wiring);
    // Last, so that its hooks run around those of the clock, the reset and the saved state.
    wirePorts(wiring, catchUp, wireMemory(wiring));

    const detach = (): void => {
      using _hooks = hooks;
      pc.flush();
    };
    return { pc, detach, [Symbol.dispose]: detach };
  });
}
