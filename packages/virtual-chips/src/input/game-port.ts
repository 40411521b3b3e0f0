import { withBits } from "../base/bits.js";
import type { ChipWiring } from "../base/chip.js";
import { checkIndex, HardwareError } from "../base/errors.js";
import { RegisterChip } from "../base/register-chip.js";

// A one-shot runs for 24 us plus 11 us for each kilohm of a 100 kilohm potentiometer.
const SHORTEST_PULSE = 24;
const PULSE_RANGE = 1100;

interface GamePortState {
  positions: number[];
  pressed: number;
  firedAt: number | null;
}

/** The IBM game control adapter: four one-shots timed by a joystick, and four buttons. */
export class GamePort extends RegisterChip<GamePortState> {
  readonly #hasJoystick: boolean;

  constructor(wiring: ChipWiring, hasJoystick: boolean) {
    super(wiring, () => ({ positions: [0.5, 0.5, 0.5, 0.5], pressed: 0, firedAt: null }));
    this.#hasJoystick = hasJoystick;
  }

  /** Moves axis 0-3 to a position from 0 to 1. */
  move(axis: number, position: number): void {
    checkIndex("the axis", axis, 4);
    if (!(position >= 0 && position <= 1)) {
      throw new HardwareError("EINVAL", `the position must be from 0 to 1, not ${position}`);
    }
    this.state.positions[axis] = position;
  }

  /** Presses or releases button 0-3. */
  press(button: number, down = true): void {
    checkIndex("the button", button, 4);
    this.state.pressed = withBits(this.state.pressed, 0x10 << button, down);
  }

  registerName(_window: number, _offset: number, direction: "read" | "write"): string {
    return direction === "read" ? "buttons and axes" : "trigger";
  }

  read8(): number {
    const { positions, pressed, firedAt } = this.state;
    // With nothing plugged in the capacitors never charge, and a fired one-shot stays on.
    if (!this.#hasJoystick) return firedAt === null ? 0xf0 : 0xff;
    const elapsed = firedAt === null ? Infinity : this.wiring.clock.now() - firedAt;
    return positions.reduce(
      (value, position, axis) =>
        withBits(value, 1 << axis, elapsed < SHORTEST_PULSE + PULSE_RANGE * position),
      0xf0 & ~pressed,
    );
  }

  write8(): void {
    this.state.firedAt = this.wiring.clock.now();
  }
}
