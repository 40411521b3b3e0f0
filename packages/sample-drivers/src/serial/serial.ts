import { andThen, type Attributes, type Module } from "@plugbus/driver-core";
import { registerMisc } from "@plugbus/miscdevice";
import { hex } from "@plugbus/pnp-format";
import { missingChip, runWhileBound } from "../support/chip.js";
import { freeNodeName, parseInRange } from "../support/files.js";
import { describeIrq, findIrq } from "../support/irq.js";
import { pnpOrJumperedDriver } from "../support/pnp-or-jumpered.js";
import { ReceiveQueue } from "../support/receive-queue.js";
import { modemLinesIoctl } from "./modem-lines.js";
import { FASTEST_BAUD, isUart, MCR_LOOP, Uart } from "./uart.js";

/** COM1 to COM4, which become ttyS0 to ttyS3. */
const COM_PORTS = [0x3f8, 0x2f8, 0x3e8, 0x2e8];
const SLOWEST_BAUD = 50;
const RECEIVE_LIMIT = 16 * 1024;

/** Serial ports and internal modems. /dev/ttyS<n> passes bytes as they are. */
export const serial: Module = pnpOrJumperedDriver({
  name: "serial",
  description: "16550 serial ports and modems",
  ids: ["PNP0500", "PNP0501", "PNPCXXX"],
  extent: 8,
  // COM1 and COM3 have one line between them, as do COM2 and COM4.
  irq: "shared",
  standard: { bases: COM_PORTS, answers: isUart },

  probe(device, ports, wiring) {
    if (!isUart(ports)) throw missingChip(device, "UART", ports.start);
    const uart = new Uart(ports, device.clock);
    const irq = findIrq(device, wiring, () => uart.raiseInterrupt());

    const received = new ReceiveQueue({
      limit: RECEIVE_LIMIT,
      collect: () => uart.takeReceived(),
      isPolled: irq === undefined,
      clock: device.clock,
    });
    if (irq !== undefined) device.requestIrq(irq, () => received.fill(), { shared: wiring.shared });
    runWhileBound(device, uart);

    const name = freeNodeName(device, "ttyS", COM_PORTS.indexOf(ports.start));
    registerMisc(device, {
      name,
      attributes: attributesOf(uart, received),
      open: () => ({
        read: (length, call) =>
          andThen(received.take(length, call), (bytes) => Uint8Array.from(bytes)),
        write(bytes) {
          for (const byte of bytes) {
            uart.send(byte);
            // In loopback the byte is back already, and the FIFO holds only sixteen.
            received.poll();
          }
        },
        ioctl: (command, argument) => modemLinesIoctl(uart, command, argument),
      }),
    });
    device.log.info(`${name}: ${uart.model} at ${hex(ports.start)}, ${describeIrq(irq)}`);
    return uart;
  },
});

function attributesOf(uart: Uart, received: ReceiveQueue<number>): Attributes<unknown> {
  return {
    baud: {
      show: () => String(uart.baud),
      store(_, text) {
        uart.baud = parseInRange(text, SLOWEST_BAUD, FASTEST_BAUD);
      },
    },
    loopback: {
      show: () => (uart.modemControl & MCR_LOOP ? "1" : "0"),
      store(_, text) {
        if (parseInRange(text, 0, 1) === 1) uart.modemControl |= MCR_LOOP;
        else uart.modemControl &= ~MCR_LOOP;
      },
    },
    dropped: { show: () => String(received.dropped) },
  };
}
