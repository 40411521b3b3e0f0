import { formatRemark } from "../text/source.js";
import type { Place, Remark } from "../text/source.js";
import type { Transcript } from "../transcript.js";

const SHOWN = 200;

/** What a check has found. An error will keep a device from working; a warning may be meant. */
export class Findings {
  readonly #kept: Remark[] = [];
  readonly #errorLines = new Set<number>();
  readonly #counts = { error: 0, warning: 0 };

  get hasErrors(): boolean {
    return this.#counts.error > 0;
  }

  add(severity: "error" | "warning", { line, column }: Place, message: string): void {
    this.#counts[severity]++;
    if (severity === "error") this.#errorLines.add(line);
    if (this.#kept.length < SHOWN)
      this.#kept.push({ line, column, message: `${severity}: ${message}` });
  }

  error(place: Place, message: string): void {
    this.add("error", place, message);
  }

  warning(place: Place, message: string): void {
    this.add("warning", place, message);
  }

  /** Adds what stopped a rehearsal of the file, unless an error there says so already. */
  addRunFailures(failures: readonly Remark[]): void {
    const hasCause = this.hasErrors;
    const errorLines = new Set(this.#errorLines);
    for (const failure of failures) {
      // A card that was not found is reported once, however many statements name it.
      const isRepeat = hasCause && /not found/.test(failure.message);
      if (!errorLines.has(failure.line) && !isRepeat) this.error(failure, failure.message);
    }
  }

  print(file: string, transcript: Transcript): void {
    const inOrder = this.#kept.toSorted((a, b) => a.line - b.line || a.column - b.column);
    for (const remark of inOrder) transcript.print(formatRemark(file, remark));
    const { error, warning } = this.#counts;
    const cut = error + warning > SHOWN ? ` (${SHOWN} are shown)` : "";
    const counts = `${counted(error, "error")}, ${counted(warning, "warning")}${cut}`;
    transcript.print(error + warning === 0 ? "The file fits the cards." : counts);
  }
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
