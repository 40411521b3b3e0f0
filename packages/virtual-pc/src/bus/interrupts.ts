import type { InterruptLines } from "@plugbus/host-io";
import { type EventTable, Listeners } from "../events.js";

/** More edges in a row than emptying the largest queue of any chip a byte at a time needs. */
const STORM_LIMIT = 100_000;

/** The interrupt lines and their delivery. Several devices may drive one line. */
export class InterruptController implements InterruptLines {
  readonly #events: EventTable;
  readonly #handlers = new Map<number, Listeners<undefined>>();
  readonly #driverCounts = new Uint16Array(16);
  #pendingLines = 0;
  #holds = 0;

  constructor(events: EventTable) {
    this.#events = events;
  }

  listen(line: number, handler: () => void): Disposable {
    const handlers = this.#handlers.get(line) ?? new Listeners();
    this.#handlers.set(line, handlers);
    return handlers.add(() => handler());
  }

  hasHandler(line: number): boolean {
    return this.#handlers.get(line)?.any ?? false;
  }

  /** Each device that starts to drive a line makes an edge, so a shared line loses none. */
  raise(line: number): void {
    this.#count(line, 1);
    this.#pendingLines |= 1 << line;
    if (this.#holds === 0) this.#deliver();
  }

  lower(line: number): void {
    this.#count(line, -1);
  }

  /** Keeps edges back until the matching `release`. */
  hold(): void {
    this.#holds++;
  }

  release(): void {
    if (--this.#holds === 0 && this.#pendingLines !== 0) this.#deliver();
  }

  /** Runs a change whose edges are not news, such as a return to a saved state. */
  withoutEdges(change: () => void): void {
    this.#holds++;
    try {
      change();
    } finally {
      this.#pendingLines = 0;
      this.#holds--;
    }
  }

  forgetHandlers(): void {
    this.#handlers.clear();
  }

  #count(line: number, change: number): void {
    const before = this.#driverCounts[line] ?? 0;
    this.#driverCounts[line] = before + change;
    if (before === 0 || before + change === 0) {
      this.#events.interrupt.emit({ line, level: before === 0 });
    }
  }

  #deliver(): void {
    this.#holds++;
    try {
      for (let delivered = 0; this.#pendingLines !== 0; delivered++) {
        const line = 31 - Math.clz32(this.#pendingLines & -this.#pendingLines);
        this.#pendingLines &= ~(1 << line);
        if (delivered < STORM_LIMIT) this.#handlers.get(line)?.emit(undefined);
        else this.#events.storm.emit({ line });
      }
    } finally {
      this.#holds--;
    }
  }
}
