import { WaitQueue, type FileCall, type MaybePromise } from "@plugbus/driver-core";
import type { Clock } from "@plugbus/host-io";

const POLL_INTERVAL_MICROSECONDS = 10_000;

export interface ReceiveQueueOptions<Item> {
  /** How many items may wait for a reader. Newer ones are dropped. */
  readonly limit: number;
  /** Takes from the chip all that it has received. */
  readonly collect: () => readonly Item[];
  /** The chip has no interrupt, so readers have to ask it. */
  readonly isPolled: boolean;
  readonly clock: Clock;
}

/** Holds what a chip has received, bytes or frames, until someone reads it. */
export class ReceiveQueue<Item> {
  /** How many items were lost to a full queue. */
  dropped = 0;
  readonly #items: Item[] = [];
  readonly #readers = new WaitQueue();
  readonly #options: ReceiveQueueOptions<Item>;
  #isPollScheduled = false;

  constructor(options: ReceiveQueueOptions<Item>) {
    this.#options = options;
  }

  /** The interrupt handler. */
  fill(): void {
    this.#collect();
    this.#readers.wake();
  }

  /** Stands in for the interrupt of a polled chip, when it is likely to have received something. */
  poll(): void {
    if (this.#options.isPolled) this.fill();
  }

  /** Gives up to `count` items, and waits for the first if the call may block. */
  take(count: number, call: FileCall): MaybePromise<Item[]> {
    const { isPolled } = this.#options;
    return this.#readers.wait(call, () => {
      if (isPolled) this.#collect();
      if (this.#items.length > 0) return this.#items.splice(0, count);
      if (isPolled && !call.nonBlocking) this.#schedulePoll();
      return undefined;
    });
  }

  #collect(): void {
    for (const item of this.#options.collect()) {
      if (this.#items.length < this.#options.limit) this.#items.push(item);
      else this.dropped++;
    }
  }

  #schedulePoll(): void {
    if (this.#isPollScheduled) return;
    this.#isPollScheduled = true;
    this.#options.clock.schedule(POLL_INTERVAL_MICROSECONDS, () => {
      this.#isPollScheduled = false;
      this.#readers.wake();
    });
  }
}
