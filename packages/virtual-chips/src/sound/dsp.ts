import { Alarm } from "../base/alarm.js";
import { type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { takeBytes } from "../base/queues.js";
import { RegisterChip } from "../base/register-chip.js";
import { type DspState, duration, INTERRUPT, operandCount, runDspCommand } from "./dsp-commands.js";

const RESET = 0x6;
const READ_DATA = 0xa;
const WRITE = 0xc;
const READ_STATUS = 0xe;
const ACKNOWLEDGE_16 = 0xf;

const READY_AFTER_RESET = 0xaa;
const STATUS_IDLE = 0x7f;
const STATUS_SET = 0xff;

function atPowerOn(): DspState {
  return {
    inReset: false,
    command: [],
    toHost: [],
    lastRead: UNDRIVEN,
    testRegister: 0,
    speakerOn: false,
    sampleRate: 22050,
    blockSize: 2048,
    transfer: null,
    interrupts: 0,
    samples: [],
  };
}

/** The DSP of a Sound Blaster 16. A DMA block takes its time and interrupts, but moves no data. */
export class Dsp extends RegisterChip<DspState> {
  readonly #blockEnd: Alarm;

  constructor(wiring: ChipWiring) {
    super(wiring, atPowerOn);
    this.#blockEnd = new Alarm(wiring.clock, () => this.#finishBlock());
  }

  get pendingInterrupts(): number {
    return this.state.interrupts;
  }

  takeSamples(): Uint8Array {
    return takeBytes(this.state.samples);
  }

  read8(_window: number, offset: number): number {
    const state = this.state;
    switch (offset) {
      case READ_DATA:
        state.lastRead = state.toHost.shift() ?? state.lastRead;
        return state.lastRead;
      case WRITE:
        return state.inReset ? STATUS_SET : STATUS_IDLE;
      case READ_STATUS:
        this.#acknowledge(INTERRUPT.eightBit);
        return state.toHost.length > 0 ? STATUS_SET : STATUS_IDLE;
      case ACKNOWLEDGE_16:
        this.#acknowledge(INTERRUPT.sixteenBit);
        return UNDRIVEN;
      default:
        return UNDRIVEN;
    }
  }

  write8(_window: number, offset: number, value: number): void {
    if (offset === RESET) this.#driveReset((value & 1) !== 0);
    if (offset === WRITE && !this.state.inReset) this.#writeCommand(value);
    this.settle();
  }

  protected override settle(): void {
    this.#blockEnd.set(this.state.transfer?.endsAt ?? null);
    super.settle();
  }

  protected override interruptPending(): boolean {
    return this.state.interrupts !== 0;
  }

  #driveReset(held: boolean): void {
    if (!held && !this.state.inReset) return;
    const { testRegister, samples } = this.state;
    const toHost = held ? [] : [READY_AFTER_RESET];
    this.state = { ...atPowerOn(), inReset: held, toHost, testRegister, samples };
  }

  #writeCommand(value: number): void {
    const { command } = this.state;
    command.push(value);
    if (command.length > operandCount(command[0] ?? 0)) {
      runDspCommand(this.state, command.splice(0), this.wiring.clock.now());
    }
  }

  #acknowledge(interrupt: number): void {
    this.state.interrupts &= ~interrupt;
    this.settle();
  }

  #finishBlock(): void {
    const { transfer } = this.state;
    if (!transfer) return;
    this.state.interrupts |= transfer.interrupt;
    transfer.endsAt = this.wiring.clock.now() + duration(this.state, transfer);
    if (!transfer.autoInitialise) this.state.transfer = null;
    this.settle();
  }
}
