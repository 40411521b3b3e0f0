import { undoneBy, type Registration } from "./registration.js";

/**
 * Delivers events one at a time, in the order in which they were posted. An event that a listener
 * causes waits until every listener has heard the earlier ones.
 */
export class EventQueue {
  readonly #call: (listener: () => unknown) => void;
  readonly #deliveries: (() => unknown)[] = [];
  readonly #followUps: (() => void)[] = [];
  #holds = 0;

  /** `call` runs one listener, and must not throw. */
  constructor(call: (listener: () => unknown) => void) {
    this.#call = call;
  }

  /** Whether some event has been posted and has not yet reached all its listeners. */
  get pending(): boolean {
    return this.#deliveries.length > 0;
  }

  post(delivery: () => unknown): void {
    this.hold();
    this.#deliveries.push(delivery);
    this.release();
  }

  /** Runs `job` when all pending events have been delivered. */
  afterDelivery(job: () => void): void {
    this.hold();
    this.#followUps.push(job);
    this.release();
  }

  /**
   * Postpones delivery until `release`, so that no listener runs between the posting of two related
   * events.
   */
  hold(): void {
    this.#holds++;
  }

  release(): void {
    if (this.#holds === 1 && this.pending) {
      for (const delivery of this.#deliveries) this.#call(delivery);
      this.#deliveries.length = 0;
    }
    if (--this.#holds > 0 || this.#followUps.length === 0) return;
    for (const job of this.#followUps.splice(0)) job();
  }
}

/** The subscribers to one kind of event. */
export class Listeners<Event extends unknown[]> {
  readonly #entries = new Set<{ readonly listener: (...event: Event) => unknown }>();
  readonly #queue: EventQueue;

  constructor(queue: EventQueue) {
    this.#queue = queue;
  }

  get any(): boolean {
    return this.#entries.size > 0;
  }

  add(listener: (...event: Event) => unknown): Registration {
    const entry = { listener };
    this.#entries.add(entry);
    return undoneBy(() => this.#entries.delete(entry));
  }

  send(...event: Event): void {
    this.#queue.hold();
    for (const entry of this.#entries) {
      this.#queue.post(() => this.#entries.has(entry) && entry.listener(...event));
    }
    this.#queue.release();
  }
}
