import { KernelError, type Module } from "@plugbus/driver-core";
import type { Clock, PortIo } from "@plugbus/host-io";
import { registerMisc } from "@plugbus/miscdevice";
import { hex } from "@plugbus/pnp-format";
import { missingChip, pollUntil, runWhileBound, type Chip } from "./support/chip.js";
import { freeNodeName, giveInt } from "./support/files.js";
import { describeIrq, listenIfWired } from "./support/irq.js";
import { pnpOrJumperedDriver } from "./support/pnp-or-jumpered.js";

const DATA = 0;
const STATUS = 1;
const CONTROL = 2;

const STATUS_NO_ERROR = 0x08;
const STATUS_SELECTED = 0x10;
const STATUS_PAPER_OUT = 0x20;
const STATUS_NOT_BUSY = 0x80;
const CONTROL_STROBE = 0x01;
/** The printer is selected, and not being reset. */
const CONTROL_IDLE = 0x0c;
const CONTROL_IRQ_ENABLE = 0x10;

const STROBE_MICROSECONDS = 1;
const PRINTER_TIMEOUT_MICROSECONDS = 10_000;

/** Linux's ioctl for the status register. */
const LPGETSTATUS = 0x060b;

/** Printer ports. Writing to /dev/lp<n> prints, and reading it tells the printer's state. */
export const parport: Module = pnpOrJumperedDriver({
  name: "parport",
  description: "Parallel printer ports",
  ids: ["PNP0400", "PNP0401"],
  extent: 3,
  irq: "exclusive",
  standard: { bases: [0x3bc, 0x378, 0x278], answers: isParallelPort },

  probe(device, ports, wiring) {
    if (!isParallelPort(ports)) throw missingChip(device, "parallel port", ports.start);
    // Only the printer can make the port interrupt, so an unknown line cannot be looked for.
    const irq = listenIfWired(device, wiring, () => port.acknowledge());
    const port: PrinterPort = new PrinterPort(ports, device.clock, irq !== undefined);
    runWhileBound(device, port);

    const name = freeNodeName(device, "lp");
    registerMisc(device, {
      name,
      open: () => ({
        read: () => `${port.state}\n`,
        write(bytes) {
          for (const byte of bytes) port.print(byte);
        },
        ioctl(command, argument) {
          if (command !== LPGETSTATUS) throw new KernelError("ENOTTY");
          return giveInt(argument, ports.read8(STATUS));
        },
      }),
    });
    device.log.info(`${name}: parallel port at ${hex(ports.start)}, ${describeIrq(irq)}`);
    return port;
  },
});

/** While the port is an output, its data latch reads back. */
function isParallelPort(ports: PortIo): boolean {
  ports.write8(CONTROL, CONTROL_IDLE);
  return [0x55, 0xaa].every((pattern) => {
    ports.write8(DATA, pattern);
    return ports.read8(DATA) === pattern;
  });
}

/** The Centronics handshake: wait until the printer is not busy, strobe, await its acknowledge. */
class PrinterPort implements Chip {
  readonly #ports: PortIo;
  readonly #clock: Clock;
  readonly #hasIrq: boolean;
  #isAcknowledged = false;

  constructor(ports: PortIo, clock: Clock, hasIrq: boolean) {
    this.#ports = ports;
    this.#clock = clock;
    this.#hasIrq = hasIrq;
  }

  start(): void {
    this.#writeControl(0);
  }

  stop(): void {
    this.#ports.write8(CONTROL, CONTROL_IDLE);
  }

  /** The interrupt handler. */
  acknowledge(): void {
    this.#isAcknowledged = true;
  }

  get state(): "ready" | "busy" | "out of paper" | "offline" {
    const status = this.#ports.read8(STATUS);
    // With no cable every pin floats high, so this is both "out of paper" and "no error".
    if (status & STATUS_PAPER_OUT) return status & STATUS_NO_ERROR ? "offline" : "out of paper";
    if (!(status & STATUS_SELECTED && status & STATUS_NO_ERROR)) return "offline";
    return status & STATUS_NOT_BUSY ? "ready" : "busy";
  }

  print(byte: number): void {
    this.#waitUntil(() => this.state !== "busy");
    const { state } = this;
    if (state !== "ready") {
      throw new KernelError(state === "out of paper" ? "ENOSPC" : "EIO", `the printer is ${state}`);
    }

    this.#isAcknowledged = false;
    this.#ports.write8(DATA, byte);
    this.#writeControl(CONTROL_STROBE);
    this.#clock.delay(STROBE_MICROSECONDS);
    this.#writeControl(0);
    if (this.#hasIrq && !this.#waitUntil(() => this.#isAcknowledged)) {
      throw new KernelError("ETIMEDOUT", "the printer's interrupt did not come; is irq= right?");
    }
  }

  #writeControl(bits: number): void {
    this.#ports.write8(CONTROL, CONTROL_IDLE | (this.#hasIrq ? CONTROL_IRQ_ENABLE : 0) | bits);
  }

  #waitUntil(isDone: () => boolean): boolean {
    return pollUntil(this.#clock, PRINTER_TIMEOUT_MICROSECONDS, isDone);
  }
}
