import type { BridgeProgress } from "@plugbus/hosts";
import { printable } from "@plugbus/text-input";
import { printError } from "../frame/terminal.js";

/** A terminal gets one line that keeps changing. A log gets a new line now and then. */
const INTERVAL_MILLISECONDS = { terminal: 200, log: 2000 };
const CLEAR_LINE = "\r\x1b[K";

/** Shows on stderr that a slow cable is being used. */
export class CableProgress implements Disposable {
  readonly #device: string;
  readonly #isTerminal = process.stderr.isTTY && process.env.TERM !== "dumb";
  readonly #start = performance.now();
  #shownAt = this.#start;
  #latest: BridgeProgress | undefined;
  #isOnScreen = false;

  constructor(device: string) {
    this.#device = printable(device);
    printError(["dim", `${this.#device}: calling the bridge\n`]);
  }

  readonly update = (progress: BridgeProgress): void => {
    this.#latest = progress;
    const interval = INTERVAL_MILLISECONDS[this.#isTerminal ? "terminal" : "log"];
    if (performance.now() - this.#shownAt < interval) return;
    this.#shownAt = performance.now();
    this.#clear();
    printError(["dim", this.#describe(progress)], this.#isTerminal ? "" : "\n");
    // The thread is blocked while the cable is busy, so this runs when the work is done.
    if (this.#isTerminal) queueMicrotask(() => this.#clear());
    this.#isOnScreen = this.#isTerminal;
  };

  [Symbol.dispose](): void {
    this.#clear();
    if (this.#latest) printError(["dim", `${this.#describe(this.#latest)}\n`]);
  }

  #describe({ exchanges, bytes, retries }: BridgeProgress): string {
    const seconds = ((performance.now() - this.#start) / 1000).toFixed(1);
    const repeats = retries > 0 ? `, ${retries} sent again` : "";
    return `${this.#device}: ${exchanges} exchanges${repeats}, ${bytes} bytes, ${seconds} s`;
  }

  #clear(): void {
    if (this.#isOnScreen) process.stderr.write(CLEAR_LINE);
    this.#isOnScreen = false;
  }
}
