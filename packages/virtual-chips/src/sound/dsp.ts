import { Alarm } from "../base/alarm.js";
import { type ChipWiring, UNDRIVEN } from "../base/chip.js";
import { RegisterChip } from "../base/register-chip.js";
import { type DspCard, isKnown, operandCount, runDspCommand } from "./dsp-commands.js";
import { dspAtPowerOn, type DspState, INTERRUPT } from "./dsp-state.js";
import { advanceStream, blockEnd } from "./dsp-stream.js";

const RESET = 0x6;
const READ_DATA = 0xa;
const WRITE = 0xc;
const READ_STATUS = 0xe;
const ACKNOWLEDGE_16 = 0xf;

const READY_AFTER_RESET = 0xaa;
const STATUS_IDLE = 0x7f;
const STATUS_SET = 0xff;

/** The digital sound processor of a Sound Blaster. */
export class Dsp extends RegisterChip<DspState> {
  readonly #card: DspCard;
  readonly #blockEnd: Alarm;

  constructor(wiring: ChipWiring, card: DspCard) {
    super(wiring, dspAtPowerOn);
    this.#card = card;
    this.#blockEnd = new Alarm(wiring.clock, () => this.serviceDma());
  }

  get pendingInterrupts(): number {
    return this.state.interrupts;
  }

  serviceDma(): void {
    if (!this.state.stream) return;
    advanceStream(this.state, this.wiring, this.#card.jacks);
    this.settle();
  }

  read8(_window: number, offset: number): number {
    const state = this.state;
    switch (offset) {
      case READ_DATA:
        state.lastRead = state.toHost.shift() ?? state.lastRead;
        return state.lastRead;
      case WRITE:
        return this.#isDeaf ? STATUS_SET : STATUS_IDLE;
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
    this.serviceDma();
    if (offset === RESET) this.#driveReset((value & 1) !== 0);
    if (offset === WRITE && !this.#isDeaf) this.#writeCommand(value);
    this.settle();
  }

  override restore(state: unknown): void {
    super.restore(this.withNewFields(state));
  }

  protected override settle(): void {
    this.#blockEnd.set(blockEnd(this.state.stream));
    super.settle();
  }

  protected override interruptPending(): boolean {
    return this.state.interrupts !== 0;
  }

  get #isDeaf(): boolean {
    return this.state.inReset || this.state.stream?.ignoresCommands === true;
  }

  #driveReset(held: boolean): void {
    if (!held && !this.state.inReset) return;
    const toHost = held ? [] : [READY_AFTER_RESET];
    const { testRegister, sampleRate, byTimeConstant, blockSize, stream } = this.state;
    // A reset is the only way out of high-speed mode, and then keeps the settings.
    const kept = stream?.ignoresCommands || !held ? { sampleRate, byTimeConstant, blockSize } : {};
    this.state = { ...dspAtPowerOn(), ...kept, inReset: held, toHost, testRegister };
  }

  #writeCommand(value: number): void {
    const { command, midiMode } = this.state;
    if (midiMode) {
      this.#card.sendMidi(value);
      return;
    }
    if (command.length === 0 && !isKnown(value, this.#card.version)) return;
    command.push(value);
    if (command.length > operandCount(command[0] ?? 0)) {
      runDspCommand(this.state, this.#card, command.splice(0), this.wiring.clock.now());
    }
  }

  #acknowledge(interrupt: number): void {
    this.state.interrupts &= ~interrupt;
    this.settle();
  }
}
