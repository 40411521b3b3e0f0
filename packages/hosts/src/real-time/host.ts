import type { Host, PortIo } from "@plugbus/host-io";
import { HostError } from "../errors.js";
import { allOnes, type Backend, type Width } from "./backend.js";
import { PacedClock } from "./clock.js";
import { InterruptHandlers } from "./handlers.js";

/** How often a delay looks for interrupts, and how long it may block where there are none. */
const STEP_MICROSECONDS = { withInterrupts: 1000, without: 50_000 };
/** Ends a run of edges from a device that interrupts again as soon as it is served. */
const STORM_LIMIT = 100_000;

/** Builds the six methods of `PortIo` from two. */
export function portIo({ read, write }: Pick<Backend, "read" | "write">): PortIo {
  // The processor has 16 address lines for ports, and QEMU aborts at a larger number.
  const reader = (width: Width) => (port: number) => read(port & 0xffff, width);
  const writer = (width: Width) => (port: number, value: number) =>
    write(port & 0xffff, width, (value & allOnes(width)) >>> 0);
  return {
    read8: reader(8),
    read16: reader(16),
    read32: reader(32),
    write8: writer(8),
    write16: writer(16),
    write32: writer(32),
  };
}

/** Adds a clock and the delivery of interrupts to a backend. The result can call no BIOS. */
export function hostOn(backend: Backend): Host & { readonly pollInterrupts: () => void } {
  const handlers = new InterruptHandlers();
  let isDelivering = false;

  function deliverInterrupts(): void {
    if (isDelivering || !backend.takeEdges) return;
    isDelivering = true;
    try {
      for (let round = 0; round < STORM_LIMIT; round++) {
        const edges = backend.takeEdges();
        if (edges === 0) break;
        for (let line = 0; line < 16; line++) if (edges & (1 << line)) handlers.deliver(line);
      }
    } finally {
      isDelivering = false;
    }
  }

  function wait(microseconds: number): void {
    backend.wait(microseconds);
    deliverInterrupts();
  }

  return {
    ports: portIo({
      read(port, width) {
        const value = backend.read(port, width);
        deliverInterrupts();
        return value;
      },
      write(port, width, value) {
        backend.write(port, width, value);
        deliverInterrupts();
      },
    }),
    memory: backend.memory,
    interrupts: {
      listen(line, handler) {
        if (backend.takeEdges) return handlers.listen(line, handler);
        throw new HostError("EOPNOTSUPP", `${backend.name} carries no interrupts (IRQ ${line})`);
      },
    },
    clock: new PacedClock(
      wait,
      STEP_MICROSECONDS[backend.takeEdges ? "withInterrupts" : "without"],
    ),
    bios: {
      callable: false,
      call() {
        throw new HostError("EOPNOTSUPP", `the BIOS cannot be called through ${backend.name}`);
      },
    },
    pollInterrupts: () => wait(0),
  };
}
