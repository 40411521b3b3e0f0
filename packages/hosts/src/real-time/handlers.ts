import type { InterruptLines } from "@plugbus/host-io";

/** The interrupt handlers of each line. Adding or removing one does not disturb a delivery. */
export class InterruptHandlers implements InterruptLines {
  readonly #all = new Set<{ readonly line: number; readonly handler: () => void }>();

  listen(line: number, handler: () => void): Disposable {
    const entry = { line, handler };
    this.#all.add(entry);
    return { [Symbol.dispose]: () => void this.#all.delete(entry) };
  }

  deliver(line: number): void {
    for (const entry of [...this.#all]) if (entry.line === line) entry.handler();
  }
}
