import { Alarm } from "../base/alarm.js";
import { type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { RegisterChip } from "../base/register-chip.js";

const IDENTITY = 0;
const CONTROL = 1;
const TIMEOUT = 2;
const PING = 3;

const CARD_ID = 0x57;
const CONTROL_BITS = { run: 0x01, expired: 0x80 } as const;
const SECOND = 1_000_000;

interface WatchdogState {
  timeoutSeconds: number;
  /** Null while it is stopped. */
  deadline: number | null;
  expired: boolean;
}

/** A timer that pulls the machine's reset line unless it is written to in time. */
export class Watchdog extends RegisterChip<WatchdogState> {
  readonly #alarm: Alarm;

  constructor(wiring: ChipWiring) {
    super(wiring, () => ({ timeoutSeconds: 60, deadline: null, expired: false }));
    const expire = (): void => {
      this.state.deadline = null;
      this.state.expired = true;
      wiring.resetMachine();
    };
    // A call that feeds the watchdog and then blocks is not waiting for the reset.
    this.#alarm = new Alarm(wiring.clock, expire, { deferrable: true });
  }

  /** Whether it has run out since its flag was last cleared. */
  get expired(): boolean {
    return this.state.expired;
  }

  /** Rounded up; undefined while it is stopped. */
  get secondsLeft(): number | undefined {
    const { deadline } = this.state;
    return deadline === null ? undefined : Math.ceil((deadline - this.wiring.clock.now()) / SECOND);
  }

  registerName(_window: number, offset: number): string | undefined {
    return ["identity", "control", "timeout", "count"][offset];
  }

  read8(_window: number, offset: number): number {
    const { deadline, expired, timeoutSeconds } = this.state;
    switch (offset) {
      case IDENTITY:
        return CARD_ID;
      case CONTROL:
        return (deadline === null ? 0 : CONTROL_BITS.run) | (expired ? CONTROL_BITS.expired : 0);
      case TIMEOUT:
        return timeoutSeconds;
      case PING:
        return this.secondsLeft ?? 0;
      default:
        return UNDRIVEN;
    }
  }

  write8(_window: number, offset: number, value: number): void {
    const state = this.state;
    if (offset === TIMEOUT && value !== 0) state.timeoutSeconds = value;
    const fullTime = this.wiring.clock.now() + state.timeoutSeconds * SECOND;
    if (offset === CONTROL) {
      if (value & CONTROL_BITS.expired) state.expired = false;
      state.deadline = value & CONTROL_BITS.run ? (state.deadline ?? fullTime) : null;
    } else if ((offset === TIMEOUT || offset === PING) && state.deadline !== null) {
      state.deadline = fullTime;
    }
    this.settle();
  }

  protected override settle(): void {
    this.#alarm.set(this.state.deadline);
  }
}
