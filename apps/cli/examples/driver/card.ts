// The hardware: a thermometer that takes 2 ms to measure, and then interrupts.
import { HardwareError, RegisterChip } from "@plugbus/virtual-chips";
import type { ChipModel, ChipWiring } from "@plugbus/virtual-chips";

/** Reads as CHIP_ID. */
export const IDENTITY = 0;
/** Any write starts a measurement. */
export const START = 1;
/** The latest measurement, in degrees. Reading it ends the interrupt. */
export const RESULT = 2;

export const CHIP_ID = 0x7e;
const MEASURING_MICROSECONDS = 2000;

export class Thermometer extends RegisterChip<{ result: number; isReady: boolean }> {
  /** The world outside the PC, which a reset does not change. */
  degrees = 21;

  constructor(wiring: ChipWiring) {
    super(wiring, () => ({ result: 0, isReady: false }));
  }

  read8(_window: number, offset: number): number {
    if (offset === IDENTITY) return CHIP_ID;
    if (offset !== RESULT) return 0xff;
    this.state.isReady = false;
    this.settle(); // Brings the interrupt pin into line with interruptPending().
    return this.state.result;
  }

  write8(_window: number, offset: number): void {
    if (offset !== START) return;
    this.wiring.clock.schedule(MEASURING_MICROSECONDS, () => {
      this.state = { result: this.degrees, isReady: true };
      this.settle();
    });
  }

  protected override interruptPending(): boolean {
    return this.state.isReady;
  }
}

export const thermometer: ChipModel<Thermometer> = {
  name: "thermometer",
  ids: ["PLB0201"],
  windows: [4],
  create: (wiring) => new Thermometer(wiring),
  actions: {
    // In the shell: act thermometer heat 30
    heat: {
      usage: "DEGREES",
      run(chip, [word]) {
        const degrees = Number(word);
        if (!(degrees >= 0 && degrees <= 255)) throw new HardwareError("EINVAL", "give 0 to 255");
        chip.degrees = degrees;
        return "";
      },
    },
  },
};
