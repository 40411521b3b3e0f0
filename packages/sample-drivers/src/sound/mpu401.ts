import { registerAuxiliaryDriver } from "@plugbus/auxiliary-bus";
import {
  andThen,
  defineModule,
  KernelError,
  type BoundDevice,
  type Module,
} from "@plugbus/driver-core";
import type { Clock, PortIo } from "@plugbus/host-io";
import { registerMisc } from "@plugbus/miscdevice";
import { pnpCore, pnpLayer } from "@plugbus/pnp-core";
import { hex } from "@plugbus/pnp-format";
import {
  missingChip,
  pollUntil,
  powerCallbacks,
  runWhileBound,
  type Chip,
} from "../support/chip.js";
import { freeNodeName } from "../support/files.js";
import { cardParameters, registerCards } from "../support/jumpered.js";
import { ReceiveQueue } from "../support/receive-queue.js";
import { midiPort, type MidiFunction } from "./functions.js";

const PORT_COUNT = 2;
const DATA = 0;
const STATUS = 1;
const COMMAND = 1;

const STATUS_OUTPUT_FULL = 0x40;
const STATUS_INPUT_EMPTY = 0x80;
const COMMAND_UART_MODE = 0x3f;
const COMMAND_RESET = 0xff;
const ACKNOWLEDGE = 0xfe;

const TIMEOUT_MICROSECONDS = 1000;
const RECEIVE_LIMIT = 16 * 1024;
/** A chip that never runs dry must not keep the interrupt handler for ever. */
const MOST_BYTES_AT_ONCE = 0x1_0000;

/** MIDI ports, on their own or as part of a Sound Blaster. /dev/midi<n> passes bytes as they are. */
export const mpu401: Module = defineModule({
  name: "mpu401",
  description: "MPU-401 MIDI ports",
  aliases: [`auxiliary:${midiPort.name}`],
  dependencies: [pnpCore],
  parameters: cardParameters(PORT_COUNT, "irq"),
  init(module) {
    registerCards(module, (device, { base, irq }) =>
      probe(device, {
        ports: device.requestPorts(base, PORT_COUNT),
        clock: device.clock,
        onInterrupt: irq ? (handler) => device.requestIrq(irq, handler) : undefined,
      }),
    );
    registerAuxiliaryDriver(module, {
      ...powerCallbacks,
      name: "mpu401",
      ids: [midiPort],
      probe: (device) => probe(device, device.data),
    });
    module.use(
      module.kernel.get(pnpLayer).addDriver({
        ...powerCallbacks,
        name: "mpu401",
        ids: [{ id: "PNPB006" }, { id: "CSC0003" }],
        probe: (device) =>
          probe(device, {
            ports: device.ports(0),
            clock: device.clock,
            onInterrupt: device.resource("irq") && ((handler) => device.irq(0, handler)),
          }),
      }),
    );
  },
});

function probe(device: BoundDevice, { ports, clock, onInterrupt }: MidiFunction): Chip {
  const chip = new Mpu401(ports, clock);
  if (!chip.reset()) throw missingChip(device, "MPU-401", ports.start);

  const received = new ReceiveQueue({
    limit: RECEIVE_LIMIT,
    collect: () => chip.takeReceived(),
    isPolled: onInterrupt === undefined,
    clock,
  });
  if (onInterrupt) {
    const subscription = onInterrupt(() => received.fill());
    device.use(subscription, "the MIDI interrupt");
  }
  runWhileBound(device, chip);

  const name = freeNodeName(device, "midi");
  registerMisc(device, {
    name,
    open: () => ({
      read: (length, call) =>
        andThen(received.take(length, call), (bytes) => Uint8Array.from(bytes)),
      write(bytes) {
        for (const byte of bytes) chip.send(byte);
      },
    }),
  });
  device.log.info(`${name}: MPU-401 at ${hex(ports.start)}`);
  return chip;
}

/** Sound cards have only the chip's UART mode, in which it passes bytes on without reading them. */
class Mpu401 implements Chip {
  readonly #ports: PortIo;
  readonly #clock: Clock;
  #isInUartMode = false;

  constructor(ports: PortIo, clock: Clock) {
    this.#ports = ports;
    this.#clock = clock;
  }

  /** Returns whether an MPU-401 answered. */
  reset(): boolean {
    this.#isInUartMode = false;
    // A real one does not answer the reset that ends UART mode.
    return this.#command(COMMAND_RESET) || this.#command(COMMAND_RESET);
  }

  start(): void {
    this.#isInUartMode = this.reset() && this.#command(COMMAND_UART_MODE);
  }

  stop(): void {
    this.reset();
  }

  send(byte: number): void {
    if (!this.#waitWhile(STATUS_OUTPUT_FULL)) {
      throw new KernelError("EIO", "the MIDI port takes no more bytes");
    }
    this.#ports.write8(DATA, byte);
  }

  /** The answer to a command interrupts too. It is not MIDI, and is left for whoever asked. */
  takeReceived(): number[] {
    if (!this.#isInUartMode) return [];
    const bytes = [];
    while (bytes.length < MOST_BYTES_AT_ONCE && !(this.#ports.read8(STATUS) & STATUS_INPUT_EMPTY)) {
      bytes.push(this.#ports.read8(DATA));
    }
    return bytes;
  }

  #command(command: number): boolean {
    if (!this.#waitWhile(STATUS_OUTPUT_FULL)) return false;
    this.#ports.write8(COMMAND, command);
    return this.#waitWhile(STATUS_INPUT_EMPTY) && this.#ports.read8(DATA) === ACKNOWLEDGE;
  }

  #waitWhile(flag: number): boolean {
    return pollUntil(this.#clock, TIMEOUT_MICROSECONDS, () => !(this.#ports.read8(STATUS) & flag));
  }
}
