import { KernelError, WaitQueue, type FileOperations, type Module } from "@plugbus/driver-core";
import type { PortIo } from "@plugbus/host-io";
import { isaDriverWithIrq } from "@plugbus/isa-bus";
import { registerMisc } from "@plugbus/miscdevice";
import { hex } from "@plugbus/pnp-format";
import { missingChip, powerCallbacks, runWhileBound, type Chip } from "./support/chip.js";
import { freeNodeName, parseInRange } from "./support/files.js";

const EXTENT = 8;
/** Three ports of eight lines. In the registers that follow, bit n stands for port n. */
const DATA_PORTS = [0, 1, 2];
const DIRECTION = 3;
const INTERRUPT_ENABLE = 4;
const CHANGED = 5;
const IDENTITY = 7;

const ALL_PORTS = 0x07;
const CARD_ID = 0xd1;

/**
 * A PC/104 card with 24 digital lines. The first read of /dev/dio<n> gives the levels of its three
 * ports, and each later one waits for an input to change. Write `PORT BYTE` or `PORT in`.
 */
export const dio: Module = isaDriverWithIrq({
  ...powerCallbacks,
  name: "dio",
  description: "PC/104 digital I/O cards",
  extent: EXTENT,

  probe(device, { base, irq }) {
    const ports = device.requestPorts(base, EXTENT);
    if (ports.read8(IDENTITY) !== CARD_ID) throw missingChip(device, "digital I/O card", base);
    const card = new DigitalIo(ports);
    device.requestIrq(irq, () => card.interrupt());
    runWhileBound(device, card);

    const name = freeNodeName(device, "dio", device.index);
    registerMisc(device, { name, open: () => openCard(card) });
    device.log.info(`${name}: 24 lines at ${hex(base)}, IRQ ${irq}`);
    return card;
  },
});

function openCard(card: DigitalIo): FileOperations {
  // Each open file has its own, so that every reader hears of every change.
  let changesSeen: number | undefined;
  return {
    read: (_length, call) =>
      card.readers.wait(call, () => {
        if (changesSeen === card.changes) return undefined;
        changesSeen = card.changes;
        return `${DATA_PORTS.map((port) => hex(card.levels(port), 2)).join(" ")}\n`;
      }),
    write(bytes) {
      const [port, value, ...rest] = new TextDecoder().decode(bytes).trim().split(/\s+/);
      if (port === undefined || value === undefined || rest.length > 0) {
        throw new KernelError("EINVAL", 'expected a port and then a byte or "in", such as: 1 0xff');
      }
      const levels = value === "in" ? undefined : parseInRange(value, 0, 0xff);
      card.drive(parseInRange(port, 0, DATA_PORTS.length - 1), levels);
    },
  };
}

class DigitalIo implements Chip {
  readonly readers = new WaitQueue();
  /** How often an input has changed. */
  changes = 0;
  readonly #ports: PortIo;
  /** What each port drives, or undefined for an input. */
  readonly #outputs: (number | undefined)[] = [];

  constructor(ports: PortIo) {
    this.#ports = ports;
  }

  start(): void {
    for (const port of DATA_PORTS) this.drive(port, this.#outputs[port]);
    this.#ports.write8(CHANGED, ALL_PORTS);
    this.#ports.write8(INTERRUPT_ENABLE, ALL_PORTS);
  }

  /** Inputs are the safe state: they drive nothing. */
  stop(): void {
    this.#ports.write8(INTERRUPT_ENABLE, 0);
    this.#ports.write8(DIRECTION, 0);
  }

  interrupt(): void {
    this.#ports.write8(CHANGED, this.#ports.read8(CHANGED));
    this.changes++;
    this.readers.wake();
  }

  levels(port: number): number {
    return this.#ports.read8(port);
  }

  drive(port: number, levels: number | undefined): void {
    this.#outputs[port] = levels;
    const others = this.#ports.read8(DIRECTION) & ~(1 << port);
    // The latch comes first, so that the pins never show its old value.
    if (levels !== undefined) this.#ports.write8(port, levels);
    this.#ports.write8(DIRECTION, levels === undefined ? others : others | (1 << port));
  }
}
