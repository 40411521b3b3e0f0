import { KernelError, type Module } from "@plugbus/driver-core";
import type { Clock, PortIo } from "@plugbus/host-io";
import { registerMisc } from "@plugbus/miscdevice";
import { pnpDriver } from "@plugbus/pnp-core";
import { hex } from "@plugbus/pnp-format";
import {
  missingChip,
  pollUntil,
  powerCallbacks,
  runWhileBound,
  type Chip,
} from "./support/chip.js";
import { freeNodeName } from "./support/files.js";

// The chip sits in a block of eight ports, of which others may have some. It gets two windows.
const DOR_OFFSET = 2; // digital output
const COMMAND_OFFSET = 4;
// In the second window:
const MSR = 0; // main status
const FIFO = 1;

const DOR_NOT_RESET = 0x04;
const DOR_IRQ_AND_DMA = 0x08;
const MSR_TO_HOST = 0x40;
const MSR_READY = 0x80;

const SENSE_INTERRUPT = 0x08;
const VERSION = 0x10;
const VERSION_ENHANCED = 0x90;
const ST0_READY_CHANGED = 0xc0;

const DRIVES = [0, 1, 2, 3];
const RESET_MICROSECONDS = 4;
const TIMEOUT_MICROSECONDS = 1000;

/** Linux's ioctl to reset the controller. */
const FDRESET = 0x0254;

/** The floppy controller, without its drives. Reading /dev/fdc<n> asks it for its version. */
export const floppy: Module = pnpDriver({
  ...powerCallbacks,
  name: "floppy",
  description: "Floppy disk controllers",
  ids: [{ id: "PNP0700" }],

  probe(device) {
    // Boards list the ports in many ways, such as 0x3f0-0x3f5, 0x3f2-0x3f5, or 0x3f2 and 0x3f4-0x3f5.
    const firstRange = device.resource("io");
    if (!firstRange) throw new KernelError("ENODEV", "the device has no ports");
    const base = firstRange.start & ~7;
    const controller = new FloppyController(
      device.requestPorts(base + DOR_OFFSET, 1),
      device.requestPorts(base + COMMAND_OFFSET, 2),
      device.clock,
    );
    if (device.resource("irq")) device.irq(0, () => controller.interrupt());
    if (device.resource("dma")) device.dma(0);
    if (!controller.answers()) throw missingChip(device, "floppy controller", base);
    runWhileBound(device, controller);

    const name = freeNodeName(device, "fdc");
    registerMisc(device, {
      name,
      open: () => ({
        read: () => `${controller.describe()}\n`,
        ioctl(command) {
          if (command !== FDRESET) throw new KernelError("ENOTTY");
          controller.start();
        },
      }),
    });
    device.log.info(`${name}: ${controller.describe()} at ${hex(base)}`);
    return controller;
  },
});

class FloppyController implements Chip {
  readonly #digitalOutput: PortIo;
  readonly #command: PortIo;
  readonly #clock: Clock;
  #hasInterrupted = false;

  constructor(digitalOutput: PortIo, command: PortIo, clock: Clock) {
    this.#digitalOutput = digitalOutput;
    this.#command = command;
    this.#clock = clock;
  }

  /** After a reset the chip asks for a command, which an empty bus cannot be taken to do. */
  answers(): boolean {
    this.#reset(0);
    const isAsking = this.#waitForFifo(0);
    this.stop();
    return isAsking;
  }

  /** Resets the chip, which then interrupts and wants to be asked about each drive. */
  start(): void {
    this.#hasInterrupted = false;
    this.#reset(DOR_IRQ_AND_DMA);
    // With no IRQ this just leaves the chip its time.
    pollUntil(this.#clock, TIMEOUT_MICROSECONDS, () => this.#hasInterrupted);
    for (const drive of DRIVES) {
      this.#send(SENSE_INTERRUPT);
      const status = this.#receive();
      this.#receive(); // the cylinder
      if (status !== (ST0_READY_CHANGED | drive)) {
        throw new KernelError("EIO", `drive ${drive} has the status ${hex(status)} after a reset`);
      }
    }
  }

  /** Holds the chip in reset, with the motors off. */
  stop(): void {
    this.#digitalOutput.write8(0, 0);
  }

  interrupt(): void {
    this.#hasInterrupted = true;
  }

  /** The original chip has no version command, and answers 0x80 as to any that it does not know. */
  describe(): string {
    this.#send(VERSION);
    const version = this.#receive();
    return `${version === VERSION_ENHANCED ? "82077" : "8272A"} (version ${hex(version)})`;
  }

  #reset(gate: number): void {
    this.stop();
    this.#clock.delay(RESET_MICROSECONDS);
    this.#digitalOutput.write8(0, DOR_NOT_RESET | gate);
  }

  #send(byte: number): void {
    if (!this.#waitForFifo(0)) throw new KernelError("EIO", "the controller takes no command");
    this.#command.write8(FIFO, byte);
  }

  #receive(): number {
    if (!this.#waitForFifo(MSR_TO_HOST)) throw new KernelError("EIO", "the controller is silent");
    return this.#command.read8(FIFO);
  }

  #waitForFifo(direction: number): boolean {
    const status = (): number => this.#command.read8(MSR) & (MSR_READY | MSR_TO_HOST);
    return pollUntil(this.#clock, TIMEOUT_MICROSECONDS, () => status() === (MSR_READY | direction));
  }
}
