import { registerAuxiliaryDriver } from "@plugbus/auxiliary-bus";
import { defineModule, KernelError, type BoundDevice, type Module } from "@plugbus/driver-core";
import type { Clock, PortIo } from "@plugbus/host-io";
import { registerMisc } from "@plugbus/miscdevice";
import { requestFirmware } from "@plugbus/pc-resources";
import { pnpCore, pnpLayer } from "@plugbus/pnp-core";
import { hex } from "@plugbus/pnp-format";
import { missingChip, powerCallbacks, runWhileBound, type Chip } from "../support/chip.js";
import { freeNodeName } from "../support/files.js";
import { cardParameters, registerCards } from "../support/jumpered.js";
import { synthesiser, type SynthesiserFunction } from "./functions.js";
import { instrumentRegisters, VOICES } from "./instrument.js";

/** An OPL3 has two more, for its second bank of registers. */
const PORT_COUNT = 2;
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
  parameters: cardParameters(PORT_COUNT),
  init(module) {
    registerCards(module, (device, { base }) =>
      probe(device, {
        ports: device.requestPorts(base, PORT_COUNT),
        offset: 0,
        clock: device.clock,
      }),
    );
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
          probe(device, { ports: device.ports(range), offset: 0, clock: device.clock }),
      }),
    );
  },
});

function probe(device: BoundDevice, { ports, offset, clock }: SynthesiserFunction): Chip {
  const chip = new Opl(ports, offset, clock);
  if (!chip.answers()) throw missingChip(device, "OPL synthesiser", ports.start + offset);
  runWhileBound(device, chip);

  const name = freeNodeName(device, "opl");
  let instrument = "none";
  registerMisc(device, {
    name,
    attributes: {
      // The chip has no sounds of its own, so they come from files.
      instrument: {
        show: () => instrument,
        async store(_device, text) {
          const file = `opl3/${text.trim()}.sbi`;
          chip.setInstrument(instrumentRegisters(await requestFirmware(device, file), file));
          instrument = text.trim();
        },
      },
    },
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
  device.log.info(`${name}: ${chip.model} at ${hex(ports.start + offset)}`);
  return chip;
}

/** The registers that an OPL3 has in common with an OPL2. */
class Opl implements Chip {
  readonly #ports: PortIo;
  readonly #offset: number;
  readonly #clock: Clock;
  #instrument: ReadonlyMap<number, number> = new Map();

  constructor(ports: PortIo, offset: number, clock: Clock) {
    this.#ports = ports;
    this.#offset = offset;
    this.#clock = clock;
  }

  /** AdLib's test: a timer that is set to its last tick ends after one tick, and not before. */
  answers(): boolean {
    this.#stopTimers();
    const before = this.#ports.read8(this.#offset + STATUS) & STATUS_TIMER_FLAGS;
    this.write(TIMER_1, 0xff);
    this.write(TIMER_CONTROL, CONTROL_MASK_TIMER_2 | CONTROL_START_TIMER_1);
    this.#clock.delay(TIMER_1_TICK_MICROSECONDS);
    const after = this.#ports.read8(this.#offset + STATUS) & STATUS_TIMER_FLAGS;
    this.#stopTimers();
    return before === 0 && after === STATUS_TIMER_1_ENDED;
  }

  get model(): string {
    return this.#ports.read8(this.#offset + STATUS) & STATUS_OPL2 ? "OPL2" : "OPL3";
  }

  setInstrument(registers: ReadonlyMap<number, number>): void {
    this.#instrument = registers;
    for (const [register, value] of registers) this.write(register, value);
  }

  start(): void {
    this.#stopTimers();
    this.setInstrument(this.#instrument);
  }

  /** A note would otherwise sound for ever. */
  stop(): void {
    for (let voice = 0; voice < VOICES; voice++) this.write(FIRST_KEY_ON + voice, 0);
  }

  write(register: number, value: number): void {
    this.#ports.write8(this.#offset + INDEX, register);
    this.#ports.write8(this.#offset + DATA, value);
  }

  #stopTimers(): void {
    this.write(TIMER_CONTROL, CONTROL_MASK_TIMER_1 | CONTROL_MASK_TIMER_2);
    this.write(TIMER_CONTROL, CONTROL_CLEAR_FLAGS);
  }
}
