import { registerAuxiliaryDriver } from "@plugbus/auxiliary-bus";
import { defineModule, KernelError, type BoundDevice, type Module } from "@plugbus/driver-core";
import type { Clock, PortIo } from "@plugbus/host-io";
import { registerMisc } from "@plugbus/miscdevice";
import { pnpCore, pnpLayer } from "@plugbus/pnp-core";
import { hex } from "@plugbus/pnp-format";
import { missingChip, powerCallbacks, runWhileBound, type Chip } from "../support/chip.js";
import { freeNodeName } from "../support/files.js";
import { synthesiser, type SoundFunction } from "./functions.js";

const STATUS = 0;
const INDEX = 0;
const DATA = 1;

const STATUS_TIMER_FLAGS = 0xe0;
const STATUS_TIMER_1_ENDED = 0xc0;
/** These bits are clear on an OPL3, and set on the older OPL2. */
const STATUS_OPL2 = 0x06;

const TIMER_1 = 0x02;
const TIMER_CONTROL = 0x04;
/** Each of the nine voices has one of these. It holds the bit that keeps a note sounding. */
const FIRST_KEY_ON = 0xb0;
const VOICES = 9;

const CONTROL_START_TIMER_1 = 0x01;
const CONTROL_MASK_TIMER_1 = 0x40;
const CONTROL_MASK_TIMER_2 = 0x20;
const CONTROL_CLEAR_FLAGS = 0x80;
const TIMER_1_TICK_MICROSECONDS = 80;

/** `range` says which of the device's port ranges is the synthesiser. */
const PNP_IDS = [
  // Crystal's audio device may list PNPB020 too, but has its codec first.
  { id: "CSC0000", range: 1 },
  { id: "PNPB005", range: 0 },
  { id: "PNPB020", range: 0 },
];

/** Yamaha's FM synthesisers. /dev/opl<n> takes pairs of bytes: a register, then its value. */
export const opl3: Module = defineModule({
  name: "opl3",
  description: "OPL2 and OPL3 FM synthesisers",
  aliases: [`auxiliary:${synthesiser.name}`],
  dependencies: [pnpCore],
  init(module) {
    registerAuxiliaryDriver(module, {
      ...powerCallbacks,
      name: "opl3",
      ids: [synthesiser],
      probe: (device) => probe(device, device.data),
    });
    module.use(
      module.kernel.get(pnpLayer).addDriver({
        ...powerCallbacks,
        name: "opl3",
        ids: PNP_IDS,
        probe: (device, { range }) =>
          probe(device, { ports: device.ports(range), clock: device.clock }),
      }),
    );
  },
});

function probe(device: BoundDevice, { ports, clock }: SoundFunction): Chip {
  const chip = new Opl(ports, clock);
  if (!chip.answers()) throw missingChip(device, "OPL synthesiser", ports.start);
  runWhileBound(device, chip);

  const name = freeNodeName(device, "opl");
  registerMisc(device, {
    name,
    open: () => ({
      read: () => `${chip.model}\n`,
      write(bytes) {
        if (bytes.length % 2 !== 0) {
          throw new KernelError("EINVAL", "expected pairs of bytes: a register, then its value");
        }
        for (let at = 0; at < bytes.length; at += 2) chip.write(bytes[at] ?? 0, bytes[at + 1] ?? 0);
      },
    }),
  });
  device.log.info(`${name}: ${chip.model} at ${hex(ports.start)}`);
  return chip;
}

/** The registers that an OPL3 has in common with an OPL2. */
class Opl implements Chip {
  readonly #ports: PortIo;
  readonly #clock: Clock;

  constructor(ports: PortIo, clock: Clock) {
    this.#ports = ports;
    this.#clock = clock;
  }

  /** AdLib's test: a timer that is set to its last tick ends after one tick, and not before. */
  answers(): boolean {
    this.#stopTimers();
    const before = this.#ports.read8(STATUS) & STATUS_TIMER_FLAGS;
    this.write(TIMER_1, 0xff);
    this.write(TIMER_CONTROL, CONTROL_MASK_TIMER_2 | CONTROL_START_TIMER_1);
    this.#clock.delay(TIMER_1_TICK_MICROSECONDS);
    const after = this.#ports.read8(STATUS) & STATUS_TIMER_FLAGS;
    this.#stopTimers();
    return before === 0 && after === STATUS_TIMER_1_ENDED;
  }

  get model(): string {
    return this.#ports.read8(STATUS) & STATUS_OPL2 ? "OPL2" : "OPL3";
  }

  start(): void {
    this.#stopTimers();
  }

  /** A note would otherwise sound for ever. */
  stop(): void {
    for (let voice = 0; voice < VOICES; voice++) this.write(FIRST_KEY_ON + voice, 0);
  }

  write(register: number, value: number): void {
    this.#ports.write8(INDEX, register);
    this.#ports.write8(DATA, value);
  }

  #stopTimers(): void {
    this.write(TIMER_CONTROL, CONTROL_MASK_TIMER_1 | CONTROL_MASK_TIMER_2);
    this.write(TIMER_CONTROL, CONTROL_CLEAR_FLAGS);
  }
}
