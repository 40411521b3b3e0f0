import type { InterruptLines } from "@plugbus/host-io";
import { conflict, type Holding } from "./holding.js";

interface Line {
  readonly handlers: Map<Holding, (() => void) | undefined>;
  count: number;
  listening?: Disposable | undefined;
}

/** Who has each interrupt line, and how often it has fired. */
export class Interrupts {
  readonly #source: InterruptLines;
  readonly #lines = new Map<number, Line>();

  constructor(source: InterruptLines) {
    this.#source = source;
  }

  /** Returns the action that gives the line back. */
  claim(holding: Holding, handler?: () => void): () => void {
    const line: Line = this.#lines.get(holding.start) ?? { handlers: new Map(), count: 0 };
    this.#lines.set(holding.start, line);
    for (const holder of line.handlers.keys()) {
      if (!holder.shared || !holding.shared) throw conflict(holding, holder);
    }
    if (handler) {
      line.listening ??= this.#source.listen(holding.start, () => {
        line.count++;
        // A handler that gives the line back and asks for it again must not run twice.
        for (const holder of [...line.handlers.keys()]) line.handlers.get(holder)?.();
      });
    }
    line.handlers.set(holding, handler);
    return () => {
      line.handlers.delete(holding);
      if (line.handlers.size > 0) return;
      line.listening?.[Symbol.dispose]();
      line.listening = undefined;
    };
  }

  holdings(): Holding[] {
    return this.#held().flatMap(([, line]) => [...line.handlers.keys()]);
  }

  /** The lines of /proc/interrupts. */
  lines(): string[] {
    const rows = this.#held().map(([number, { count, handlers }]) => {
      const names = Array.from(handlers.keys(), ({ name }) => name).join(", ");
      return `${String(number).padStart(3)}: ${String(count).padStart(10)}    XT-PIC      ${names}`;
    });
    return ["           CPU0", ...rows];
  }

  #held(): [number, Line][] {
    return [...this.#lines].filter(([, line]) => line.handlers.size > 0).sort(([a], [b]) => a - b);
  }
}
