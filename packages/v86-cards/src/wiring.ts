import type { SavedPc, VirtualPc } from "@plugbus/virtual-pc";
import { isDmaPort } from "./dma.js";
import type { V86Cpu, V86Emulator } from "./emulator.js";
import type { Hooks } from "./hooks.js";
import type { MemorySync } from "./memory.js";

/** One emulator, the cards that are being attached to it, and the way to take them off again. */
export interface Wiring {
  readonly emulator: V86Emulator;
  readonly cpu: V86Cpu;
  readonly pc: VirtualPc;
  readonly hooks: Hooks;
}

/** v86 saves an array of about a hundred entries, and ignores those that it does not know. */
const STATE_INDEX = 250;

/** Lets the cards' clock follow real time while the emulator runs. Returns the way to catch up. */
export function wireClock({ emulator, cpu, pc, hooks }: Wiring): () => void {
  let last = performance.now();
  const catchUp = (): void => {
    const elapsed = performance.now() - last;
    last += elapsed;
    pc.host.clock.delay(Math.max(0, elapsed) * 1000);
  };
  const skipPause = (): void => {
    last = performance.now();
  };
  emulator.add_listener("emulator-started", skipPause);
  hooks.onUndo(() => emulator.remove_listener("emulator-started", skipPause));
  hooks.wrap(cpu, "run_hardware_timers", (original) => (acpi, now) => {
    catchUp();
    // A halted guest sleeps for as many milliseconds as this returns.
    const { clock } = pc.host;
    const waits = (clock.pendingTimers?.() ?? []).map(({ due }) => (due - clock.now()) / 1000);
    return Math.min(original(acpi, now), ...waits);
  });
  return catchUp;
}

/**
 * A port goes to the cards while one of them decodes it, even if v86 has a device there, such as
 * its own Sound Blaster. A 10-bit alias takes only a free port, and so spares PCI devices.
 */
export function wirePorts(
  { cpu: { io }, pc, hooks }: Wiring,
  catchUp: () => void,
  memory: MemorySync,
): void {
  const takes = (port: number, direction: "read" | "write"): boolean => {
    if (isDmaPort(port)) return false;
    const decoded = pc.decodes(port, direction);
    const taken = decoded === "alias" ? !io.ports[port]?.device : decoded === "direct";
    if (!taken) return false;
    memory.toCards();
    catchUp();
    return true;
  };
  const { ports } = pc.host;
  for (const width of [8, 16, 32] as const) {
    const [read, write] = [`read${width}`, `write${width}`] as const;
    hooks.wrap(io, `port_${read}`, (original) => (port) => {
      if (!takes(port, "read")) return original(port);
      const value = ports[read](port) | 0;
      memory.toGuest();
      return value;
    });
    hooks.wrap(io, `port_${write}`, (original) => (port, value) => {
      if (!takes(port, "write")) {
        original(port, value);
        return;
      }
      ports[write](port, value);
      memory.toGuest(port);
    });
  }
}

export function wireInterrupts({ cpu, pc, hooks }: Wiring): void {
  const raised = new Set<number>();
  hooks.onUndo(() => {
    for (const line of raised) cpu.device_lower_irq(line);
  });
  hooks.own(
    pc.on("interrupt", ({ line, level }) => {
      if (level) {
        raised.add(line);
        cpu.device_raise_irq(line);
      } else {
        raised.delete(line);
        cpu.device_lower_irq(line);
      }
    }),
  );
}

/** A restart of the guest resets the cards, and a watchdog on a card restarts the guest. */
export function wireReset({ emulator, cpu, pc, hooks }: Wiring): void {
  hooks.wrap(cpu, "reboot_internal", (original) => () => {
    pc.powerCycle();
    original();
  });
  // The processor may be in the middle of an instruction.
  hooks.own(pc.on("reset", () => queueMicrotask(() => emulator.restart())));
}

/** Puts the cards' state inside the emulator's. */
export function wireState({ cpu, pc, hooks }: Wiring): void {
  hooks.wrap(cpu, "get_state", (original) => () => {
    const state = original();
    state[STATE_INDEX] = JSON.stringify(pc.save());
    return state;
  });
  hooks.wrap(cpu, "set_state", (original) => (state) => {
    // The cards go first: they refuse a state that is not theirs before anything has changed, and
    // what their interrupt lines do to the controller is then overwritten by its saved state.
    const saved = state[STATE_INDEX];
    if (typeof saved === "string") pc.restore(JSON.parse(saved) as SavedPc);
    else pc.powerCycle();
    original(state);
  });
}
