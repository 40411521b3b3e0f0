import type { PortIo } from "@plugbus/host-io";
import { registerMisc } from "@plugbus/miscdevice";
import type { BoundPnpDevice } from "@plugbus/pnp-core";
import { hex } from "@plugbus/pnp-format";
import { missingChip } from "../support/chip.js";
import { freeNodeName } from "../support/files.js";

// The EMU8000 has three ranges of two 16-bit ports. The pointer picks what the data ports reach.
const DATA1 = 0; // in the second range
const DATA2 = 2;
const POINTER = 2; // in the third range

// These are the slots of register 1 that no voice uses.
const SAMPLE_COUNTER = 27;
const HWCF1 = 29; // hardware configuration
const HWCF2 = 30;
const HWCF3 = 31;

/** The synthesiser of the AWE cards. Reading /dev/wavetable<n> gives its 44.1 kHz counter. */
export function probeWavetable(device: BoundPnpDevice): void {
  // The cards list only the first range. The PnP layer's quirks add the others to each set.
  const { start } = device.ports(0);
  const chip = device.resource("io", 2) && new Emu8000(device.ports(1), device.ports(2));
  if (!chip?.answers()) throw missingChip(device, "EMU8000", start);

  const name = freeNodeName(device, "wavetable");
  registerMisc(device, {
    name,
    open: () => ({ read: () => `EMU8000, sample ${chip.read(DATA2, SAMPLE_COUNTER)}\n` }),
  });
  device.log.info(`${name}: EMU8000 at ${hex(start)}`);
}

class Emu8000 {
  readonly #data: PortIo;
  readonly #pointer: PortIo;

  constructor(data: PortIo, pointer: PortIo) {
    this.#data = data;
    this.#pointer = pointer;
  }

  /** The configuration words take their usual values, and read back in a way of their own. */
  answers(): boolean {
    this.write(DATA1, HWCF1, 0x0059);
    this.write(DATA1, HWCF2, 0x0020);
    this.write(DATA1, HWCF3, 0x0000);
    return (this.read(DATA1, HWCF1) & 0x7e) === 0x58 && (this.read(DATA1, HWCF2) & 0x03) === 0x03;
  }

  read(port: number, slot: number): number {
    this.#select(slot);
    return this.#data.read16(port);
  }

  write(port: number, slot: number, value: number): void {
    this.#select(slot);
    this.#data.write16(port, value);
  }

  #select(slot: number): void {
    this.#pointer.write16(POINTER, (1 << 5) | slot);
  }
}
