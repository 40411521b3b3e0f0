import { readDescription } from "@plugbus/machine-description";
import { initiationKey } from "@plugbus/pnp-format";
import { corpusBytes } from "@plugbus/test-corpus";
import { createVirtualPc } from "../src/index.js";

export function pcOf(written, options) {
  const text = JSON.stringify({ version: 1, ...written });
  const readFile = (name) => corpusBytes("roms", name);
  return createVirtualPc(readDescription(text, { readFile }), options);
}

/** A description's entry for a card with one serial port. */
export function serialCard(name, serial, more = {}) {
  const resources = [{ io: { min: "0x200", max: "0x3f8", align: 8, size: 8 } }, { irq: [3, 9] }];
  return {
    name,
    card: { id: "TST0001", serial, devices: [{ id: "PNP0501", resources }] },
    ...more,
  };
}

/** The host's side of the ISA PnP protocol, step by step. */
export function wireTo({ host: { ports } }, readPort = 0x213) {
  const wire = {
    write(register, ...values) {
      for (const [index, value] of values.entries()) {
        ports.write8(0x279, register + index);
        ports.write8(0xa79, value);
      }
    },
    read: (register) => (ports.write8(0x279, register), ports.read8(readPort)),
    sendKey: (key = initiationKey()) => [0, 0, ...key].forEach((byte) => ports.write8(0x279, byte)),
    /** Returns the identifier of the card that was left, and numbers it. */
    isolate(csn) {
      wire.write(3, 0);
      wire.write(0, readPort >> 2);
      const identifier = new Uint8Array(9);
      for (let bit = 0; bit < 72; bit++) {
        const pair = [wire.read(1), wire.read(1)];
        if (pair[0] === 0x55 && pair[1] === 0xaa) identifier[bit >> 3] |= 1 << (bit & 7);
      }
      wire.write(6, csn);
      return identifier;
    },
  };
  return wire;
}
