import { type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { checkIndex } from "../base/errors.js";
import { RegisterChip } from "../base/register-chip.js";

const PORT_COUNT = 3;
const PORT_BITS = 0x07;
const DIRECTION = 3;
const INTERRUPT_ENABLE = 4;
const CHANGED = 5;
const SCRATCH = 6;
const IDENTITY = 7;
const CARD_ID = 0xd1;

interface DigitalIoState {
  pins: number[];
  latches: number[];
  outputPorts: number;
  interruptEnable: number;
  changed: number;
  scratch: number;
}

/** A PC/104 card with three 8-bit ports, each an input or an output, that interrupts on change. */
export class DigitalIo extends RegisterChip<DigitalIoState> {
  constructor(wiring: ChipWiring) {
    super(wiring, () => ({
      pins: [0, 0, 0],
      latches: [0, 0, 0],
      outputPorts: 0,
      interruptEnable: 0,
      changed: 0,
      scratch: 0,
    }));
  }

  /** Drives the eight pins of port 0-2 from outside. */
  setInputs(port: number, levels: number): void {
    checkIndex("the port", port, PORT_COUNT);
    checkIndex("the value", levels, 256);
    const state = this.state;
    if (state.pins[port] !== levels) {
      state.changed |= (1 << port) & state.interruptEnable & ~state.outputPorts;
    }
    state.pins[port] = levels;
    this.settle();
  }

  /** What the card drives on a port; undefined while the port is an input. */
  outputs(port: number): number | undefined {
    checkIndex("the port", port, PORT_COUNT);
    return this.state.outputPorts & (1 << port) ? this.state.latches[port] : undefined;
  }

  registerName(_window: number, offset: number): string | undefined {
    const controls = ["direction", "interrupt enable", "changed", "scratch", "identity"];
    return offset < 3 ? `port ${offset}` : controls[offset - 3];
  }

  read8(_window: number, offset: number): number {
    const state = this.state;
    if (offset < PORT_COUNT) return this.outputs(offset) ?? state.pins[offset] ?? 0;
    switch (offset) {
      case DIRECTION:
        return state.outputPorts;
      case INTERRUPT_ENABLE:
        return state.interruptEnable;
      case CHANGED:
        return state.changed;
      case SCRATCH:
        return state.scratch;
      default:
        return offset === IDENTITY ? CARD_ID : UNDRIVEN;
    }
  }

  write8(_window: number, offset: number, value: number): void {
    const state = this.state;
    if (offset < PORT_COUNT) state.latches[offset] = value;
    else if (offset === DIRECTION) state.outputPorts = value & PORT_BITS;
    else if (offset === INTERRUPT_ENABLE) state.interruptEnable = value & PORT_BITS;
    else if (offset === CHANGED) state.changed &= ~value;
    else if (offset === SCRATCH) state.scratch = value;
    this.settle();
  }

  protected override interruptPending(): boolean {
    return this.state.changed !== 0;
  }
}
