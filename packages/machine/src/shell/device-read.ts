import { Completion, errorCode } from "@plugbus/driver-core";
import type { OpenFile } from "@plugbus/driver-core";
import type { Machine } from "../boot/machine.js";

/** How long the hardware gets for an answer, in microseconds. */
const patience = 1_000_000;

/**
 * Reads from a non-blocking file. Nobody can send a device input while a command runs, so the shell
 * waits only if the read itself has set the hardware going, as it starts a converter.
 */
export async function readDevice(
  { kernel, pc }: Machine,
  file: OpenFile,
  length: number,
): Promise<Uint8Array> {
  const { clock } = pc.host;
  const earlier = clock.pendingTimers?.() ?? [];
  let refusal: unknown;
  try {
    return await file.read(length);
  } catch (error) {
    const started = clock.pendingTimers?.().find((timer) => !earlier.includes(timer));
    if (errorCode(error) !== "EAGAIN" || !started) throw error;
    refusal = error;
    await kernel.sleep(Math.min(Math.max(0, started.due - clock.now()), patience));
  }

  // This read may start the hardware afresh, so it has to be one that waits.
  const interruption = new AbortController();
  const reading = file.promises.read(length, { nonBlocking: false, signal: interruption.signal });
  const ended = new Completion();
  const complete = (): void => ended.complete();
  reading.then(complete, complete);
  try {
    await ended.wait(kernel, { timeout: patience });
  } catch {
    // The timer may have been the driver's own, polling for input.
    interruption.abort();
    throw refusal;
  }
  return reading;
}
