import { KernelError, type MaybePromise, type Scope } from "@plugbus/driver-core";
import type { Clock } from "@plugbus/host-io";
import { hex } from "@plugbus/pnp-format";
import type { RequestGate } from "./request-gate.js";

/** What a port reads as when nothing answers. */
export const EMPTY_BUS = 0xff;

const POLL_STEP_MICROSECONDS = 10;

/** What the sample drivers' probes return. `stop` must bear with a card that has been pulled. */
export interface Chip {
  start(): void;
  stop(): void;
  /** A chip whose requests take time has this, so that no suspend cuts one short. */
  readonly gate?: RequestGate;
  /** Waits for the work that goes on after its request has returned. */
  finish?(): Promise<void>;
}

/** Starts a chip now and stops it at unbind. Claim its ports first, so that they outlast it. */
export function runWhileBound<T extends Chip>(device: Scope, chip: T): T {
  device.onRelease(() => chip.stop(), "the running chip");
  chip.start();
  return chip;
}

/** For drivers whose probe returns a chip, which may have lost its settings while it slept. */
export const powerCallbacks: Readonly<
  Record<"suspend" | "resume" | "shutdown", (device: Scope, chip: Chip) => MaybePromise<void>>
> = {
  suspend: (device, chip) => (chip.gate ? stopWhenIdle(device, chip, chip.gate) : chip.stop()),
  resume(_device, chip) {
    try {
      chip.start();
    } finally {
      chip.gate?.open();
    }
  },
  shutdown: (_device, chip) => chip.stop(),
};

async function stopWhenIdle(device: Scope, chip: Chip, gate: RequestGate): Promise<void> {
  await gate.close(device);
  try {
    await chip.finish?.();
  } catch (error) {
    // A suspend that fails is not followed by a resume of the same device.
    gate.open();
    throw error;
  }
  chip.stop();
}

/** Waits for a condition, and gives up after the time limit: hardware may never answer. */
export function pollUntil(clock: Clock, microseconds: number, isDone: () => boolean): boolean {
  for (let waited = 0; waited < microseconds; waited += POLL_STEP_MICROSECONDS) {
    if (isDone()) return true;
    clock.delay(POLL_STEP_MICROSECONDS);
  }
  return isDone();
}

/** Logs that a chip is missing, which the kernel would pass over, and returns the error to throw. */
export function missingChip(device: Scope, chip: string, port: number): KernelError {
  const message = `no ${chip} answers at ${hex(port)}`;
  device.log.warn(message);
  return new KernelError("ENODEV", message, { port });
}
