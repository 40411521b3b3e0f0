import { byteOf } from "../base/bits.js";
import { type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { RegisterChip } from "../base/register-chip.js";

// The six 16-bit ports, two to a window: Data0 low and high, Data1, Data2, Data3, Pointer.
const DATA1 = 2;
const DATA2 = 3;
const DATA3 = 4;
const POINTER = 5;

function address(port: number, register: number, channel: number): number {
  return (port << 8) | (register << 5) | channel;
}

const SAMPLES_PER_MICROSECOND = 0.0441;
const CHIP_ID = 0x000c;
const SAMPLE_CLOCK_BIT = 0x1000;

interface Emu8000State {
  pointer: number;
  sampleClock: number;
  registers: Record<number, number>;
}

/** The register file of an EMU8000, as far as detecting it needs. No synthesis, no sample RAM. */
export class Emu8000 extends RegisterChip<Emu8000State> {
  constructor(wiring: ChipWiring) {
    super(wiring, () => ({ pointer: 0, sampleClock: 0, registers: {} }));
  }

  registerName(window: number, offset: number): string | undefined {
    const names = ["data 0 low", "data 0 high", "data 1", "data 2", "data 3", "pointer"];
    return names[portAt(window, offset & ~1) ?? -1];
  }

  read16(window: number, offset: number): number | undefined {
    const port = portAt(window, offset);
    if (port === undefined) return undefined;
    if (port === POINTER) {
      // Drivers spin until this bit has risen and fallen, without letting any time pass.
      this.state.sampleClock ^= SAMPLE_CLOCK_BIT;
      return this.state.pointer | this.state.sampleClock;
    }
    const selected = (port << 8) | this.state.pointer;
    if (selected === address(DATA3, 7, 0)) return CHIP_ID;
    if (selected === address(DATA2, 1, 27)) {
      return Math.floor(this.wiring.clock.now() * SAMPLES_PER_MICROSECOND) & 0xffff;
    }
    // The hardware configuration words do not read back as written. Detection programs rely on
    // the low bits of the second, which are set after its usual value.
    const value = this.state.registers[selected] ?? 0;
    return selected === address(DATA1, 1, 30) && value & 0x20 ? value | 0x03 : value;
  }

  write16(window: number, offset: number, value: number): boolean {
    const port = portAt(window, offset);
    if (port === undefined) return false;
    if (port === POINTER) this.state.pointer = value & 0xff;
    else this.state.registers[(port << 8) | this.state.pointer] = value;
    return true;
  }

  read8(window: number, offset: number): number {
    const word = this.read16(window, offset & ~1);
    return word === undefined ? UNDRIVEN : byteOf(word, offset & 1);
  }

  write8(window: number, offset: number, value: number): void {
    this.write16(window, offset, value);
  }
}

function portAt(window: number, offset: number): number | undefined {
  return window < 3 && (offset === 0 || offset === 2) ? window * 2 + offset / 2 : undefined;
}
