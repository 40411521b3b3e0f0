import { defineAuxiliary, type Auxiliary } from "@plugbus/auxiliary-bus";
import type { Clock } from "@plugbus/host-io";
import type { PortWindow } from "@plugbus/pc-resources";

// The audio device of a Sound Blaster holds chips that other cards have too. Its driver hands them
// to their own drivers as auxiliary devices, and this file is all that the two sides share.

/** The card's driver holds the ports, and keeps them until the auxiliary device has gone. */
export interface SoundFunction {
  readonly ports: PortWindow;
  readonly clock: Clock;
}

export interface SynthesiserFunction extends SoundFunction {
  /** Where in `ports` the chip's registers begin. */
  readonly offset: number;
}

export interface MidiFunction extends SoundFunction {
  /** Calls `handler` on the port's interrupts until disposed. Undefined if there is no IRQ. */
  readonly onInterrupt: ((handler: () => void) => Disposable) | undefined;
}

export const synthesiser: Auxiliary<SynthesiserFunction> = defineAuxiliary("sb16", "opl3");
export const midiPort: Auxiliary<MidiFunction> = defineAuxiliary("sb16", "mpu401");
