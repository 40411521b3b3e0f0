import { undoneBy, type Registration } from "../registration.js";

/**
 * Subscribers to one kind of event. All of them see events in the same order, even those that one
 * of them causes, and one that throws disturbs neither the others nor the sender.
 */
export class Listeners<Event> {
  readonly #entries = new Set<{ readonly listener: (event: Event) => void }>();
  readonly #onError: (error: unknown) => void;
  readonly #undelivered: Event[] = [];

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError;
  }

  get any(): boolean {
    return this.#entries.size > 0;
  }

  add(listener: (event: Event) => void): Registration {
    const entry = { listener };
    this.#entries.add(entry);
    return undoneBy(() => this.#entries.delete(entry));
  }

  send(event: Event): void {
    if (!this.any || this.#undelivered.push(event) > 1) return;
    for (const next of this.#undelivered) {
      for (const { listener } of [...this.#entries]) {
        try {
          listener(next);
        } catch (error) {
          this.#onError(error);
        }
      }
    }
    this.#undelivered.length = 0;
  }
}
