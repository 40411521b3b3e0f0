import { type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { RegisterChip } from "../base/register-chip.js";

const TIMER_CONTROL = 0x04;
const RESET_FLAGS = 0x80;
const STATUS_INTERRUPT = 0x80;
/** Status bits that are always set on an OPL2, which is how programs tell the two chips apart. */
const OPL2_SIGNATURE = 0x06;

/** A timer's flag in the status register is also its mask bit in the control register. */
const TIMERS = [
  { presetRegister: 0x02, tickMicroseconds: 80, start: 0x01, flag: 0x40 },
  { presetRegister: 0x03, tickMicroseconds: 320, start: 0x02, flag: 0x20 },
] as const;

interface Opl3State {
  address: number;
  registers: Record<number, number>;
  flags: number;
  /** When each running timer next overflows. */
  overflows: (number | null)[];
}

/** The registers and timers of a Yamaha YMF262 (OPL3) or YM3812 (OPL2). It makes no sound. */
export class Opl3 extends RegisterChip<Opl3State> {
  readonly #window: number;
  readonly #isOpl2: boolean;

  constructor(
    wiring: ChipWiring,
    { window = 0, isOpl2 = false }: { window?: number; isOpl2?: boolean } = {},
  ) {
    super(wiring, () => ({ address: 0, registers: {}, flags: 0, overflows: [null, null] }));
    this.#window = window;
    this.#isOpl2 = isOpl2;
  }

  /** The last value written to a register; the second bank starts at 0x100. */
  register(address: number): number {
    return this.state.registers[address] ?? 0;
  }

  registerName(window: number, offset: number, direction: "read" | "write"): string | undefined {
    if (window !== this.#window) return undefined;
    if (offset & 1) return "FM data";
    return direction === "read" ? "FM status" : "FM address";
  }

  read8(window: number, offset: number): number {
    if (window !== this.#window || (offset & (this.#isOpl2 ? 1 : 3)) !== 0) return UNDRIVEN;
    this.#catchUp();
    const flags = this.state.flags === 0 ? 0 : this.state.flags | STATUS_INTERRUPT;
    return flags | (this.#isOpl2 ? OPL2_SIGNATURE : 0);
  }

  write8(window: number, offset: number, value: number): void {
    if (window !== this.#window) return;
    if ((offset & 1) === 0) {
      this.state.address = (offset & 2 && !this.#isOpl2 ? 0x100 : 0) | value;
      return;
    }
    this.#catchUp();
    if (this.state.address === TIMER_CONTROL) this.#controlTimers(value);
    else this.state.registers[this.state.address] = value;
  }

  #period(timer: (typeof TIMERS)[number]): number {
    return (256 - this.register(timer.presetRegister)) * timer.tickMicroseconds;
  }

  #controlTimers(value: number): void {
    const state = this.state;
    if (value & RESET_FLAGS) {
      state.flags = 0;
      return;
    }
    state.registers[TIMER_CONTROL] = value;
    state.flags &= ~value;
    const now = this.wiring.clock.now();
    state.overflows = TIMERS.map((timer, index) =>
      value & timer.start ? (state.overflows[index] ?? now + this.#period(timer)) : null,
    );
  }

  /** No card wires the chip's interrupt pin, so overflows are worked out when someone looks. */
  #catchUp(): void {
    const now = this.wiring.clock.now();
    for (const [index, timer] of TIMERS.entries()) {
      const overflow = this.state.overflows[index] ?? Infinity;
      if (now < overflow) continue;
      this.state.flags |= timer.flag & ~this.register(TIMER_CONTROL);
      const period = this.#period(timer);
      this.state.overflows[index] = now + period - ((now - overflow) % period);
    }
  }
}
