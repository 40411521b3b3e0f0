import type { MaybePromise } from "@plugbus/revocable";
import { KernelError } from "../base/errors.js";
import type { Steps } from "../base/steps.js";
import { WaitList } from "../time/wait-queue.js";
import type { DriverCall } from "./driver-call.js";
import type { FileCall } from "./operations.js";

/** Keeps what a driver's `read` gave beyond the length that was asked for, for later reads of the file. */
export class ReadBuffer {
  /** Woken when bytes are left over. */
  readonly changes: WaitList = new WaitList();
  /** Oldest first. */
  readonly #chunks: Uint8Array[] = [];

  get isEmpty(): boolean {
    return this.#chunks.length === 0;
  }

  /**
   * Gives bytes that were left over, or else asks the driver. A read that is blocked in the driver
   * while another leaves bytes over is interrupted and restarted, so that it gets them.
   */
  *read(
    length: number,
    newCall: () => DriverCall,
    readDriver: (call: FileCall) => MaybePromise<Uint8Array>,
  ): Steps<Uint8Array> {
    while (this.isEmpty) {
      const call = newCall();
      let restart: KernelError | undefined;
      const onLeftovers = (): void => {
        if (call.isOpenEnded) call.interrupt((restart ??= new KernelError("EINTR")));
      };
      this.changes.checks.add(onLeftovers);
      try {
        const bytes = yield* call.invoke(readDriver);
        if (bytes.length > 0) this.#chunks.push(bytes);
        break;
      } catch (error) {
        if (error !== restart) throw error;
      } finally {
        this.changes.checks.delete(onLeftovers);
      }
    }
    const bytes = this.#take(length);
    if (this.#chunks.length > 0) this.changes.wake();
    return bytes;
  }

  #take(length: number): Uint8Array {
    const bytes = this.#chunks.shift() ?? new Uint8Array();
    if (bytes.length <= length) return bytes;
    this.#chunks.unshift(bytes.subarray(length));
    return bytes.subarray(0, length);
  }
}
