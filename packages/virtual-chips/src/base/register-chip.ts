import type { Chip, ChipWiring } from "./chip.js";

/** A chip whose whole state is one plain object, which gives it reset, save and restore. */
export abstract class RegisterChip<State> implements Chip {
  protected readonly wiring: ChipWiring;
  protected state: State;
  readonly #powerOn: () => State;

  constructor(wiring: ChipWiring, powerOn: () => State) {
    this.wiring = wiring;
    this.#powerOn = powerOn;
    this.state = powerOn();
  }

  abstract read8(window: number, offset: number): number;
  abstract write8(window: number, offset: number, value: number): void;

  reset(): void {
    this.state = this.#powerOn();
    this.settle();
  }

  save(): unknown {
    return structuredClone(this.state);
  }

  restore(state: unknown): void {
    this.state = structuredClone(state) as State;
    this.settle();
  }

  /** For `restore`: adds the fields that a state saved by an earlier release lacks. */
  protected withNewFields(saved: unknown): State {
    return { ...this.#powerOn(), ...(saved as State) };
  }

  /** Brings the interrupt pin and any timers into line with the state. */
  protected settle(): void {
    this.wiring.setInterrupt(this.interruptPending());
  }

  protected interruptPending(): boolean {
    return false;
  }
}
