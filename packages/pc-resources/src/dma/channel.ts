import { KernelError, Registration, type Held, type MaybePromise } from "@plugbus/driver-core";
import { formatResource } from "../holding.js";
import type { Lease } from "../windows.js";
import { DmaBuffer } from "./buffer.js";
import { AUTO_INIT, DIRECTIONS, MODES, widthOf, type DmaController } from "./controller.js";

export interface DmaTransfer {
  readonly direction: "to-device" | "from-device";
  /** Where in the buffer to begin. By default 0. */
  readonly offset?: number | undefined;
  /** In bytes, also on a 16-bit channel. By default the rest of the buffer. */
  readonly length?: number | undefined;
  /** Begins again at the end, until stopped. */
  readonly autoInit?: boolean | undefined;
  /** By default `single`, which gives the bus back after each cycle. */
  readonly mode?: "single" | "demand" | "block" | undefined;
}

/** A claimed channel of the 8237s. It is masked before it, or the buffer it uses, is given back. */
export class DmaChannel extends Registration implements Held {
  readonly number: number;
  /** The bytes of one cycle: 1 on channels 0 to 3, and 2 on channels 5 to 7. */
  readonly width: 1 | 2;
  readonly #lease: Lease;
  readonly #controller: DmaController;

  /** @internal */
  constructor(number: number, lease: Lease, controller: DmaController) {
    super();
    this.number = number;
    this.width = widthOf(number);
    this.#lease = lease;
    this.#controller = controller;
  }

  get label(): string {
    return this.#lease.held.label;
  }

  /** Programs and unmasks the channel. Data moves once the device asks for it. */
  start(buffer: DmaBuffer, transfer: DmaTransfer): void {
    this.#checkLive();
    if (!(buffer instanceof DmaBuffer)) throw this.#invalid("needs a buffer from allocateDma");
    if (typeof transfer !== "object")
      throw this.#invalid('needs a transfer, such as { direction: "to-device" }');
    const { direction, offset = 0, autoInit, mode = "single" } = transfer;
    const { length = buffer.size - offset } = transfer;
    if (!Object.hasOwn(DIRECTIONS, direction)) {
      throw this.#invalid(`takes the direction "to-device" or "from-device", not ${direction}`);
    }
    if (!Object.hasOwn(MODES, mode)) throw this.#invalid(`has no mode ${mode}`);
    const address = buffer.locate(offset, length);
    if (length < 1 || length % this.width !== 0 || address % this.width !== 0) {
      const units = this.width === 1 ? "bytes" : "words at an even offset";
      throw this.#invalid(`moves one or more whole ${units}, not ${length} bytes at ${offset}`);
    }
    // The page register does not count, so the 8237 would wrap round to the start of the page.
    const page = 0x1_0000 * this.width;
    if ((address % page) + length > page) {
      const range = formatResource({ kind: "mem", start: address, size: length });
      throw this.#invalid(`cannot cross a ${page / 1024} KiB boundary, as ${range} does`);
    }
    const bits = MODES[mode] | DIRECTIONS[direction] | (autoInit ? AUTO_INIT : 0);
    this.#controller.start(this.number, buffer, bits, address, length);
  }

  /** How many bytes have yet to move. As in Linux, all of a transfer of 65,536 cycles reads as 0. */
  residue(): number {
    this.#checkLive();
    return this.#controller.residue(this.number);
  }

  /** Masks the channel. It does nothing if the channel is idle or has been given back. */
  stop(): void {
    if (this.#lease.live()) this.#controller.stop(this.number);
  }

  cancel(): void {
    this.#lease.held.cancel();
  }

  dispose(): MaybePromise<void> {
    return this.#lease.held.dispose();
  }

  #checkLive(): void {
    if (this.#lease.live()) return;
    throw new KernelError("ENODEV", `${this.label} has been revoked`, { channel: this.number });
  }

  #invalid(cause: string): KernelError {
    return new KernelError("EINVAL", `${this.label} ${cause}`, { channel: this.number });
  }
}
