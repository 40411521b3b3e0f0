/** A piece of a tool's output. */
export interface OutputChunk {
  readonly stream: "stdout" | "stderr";
  readonly text: string;
}

/** What a tool printed, and how it ended. */
export interface ToolResult {
  /** The exit status of the original program. */
  readonly status: 0 | 1;
  readonly stdout: string;
  readonly stderr: string;
  /** Both streams, in the order in which they were written. */
  readonly output: readonly OutputChunk[];
}

/** Collects a tool's output. */
export class Transcript {
  readonly #chunks: { readonly stream: OutputChunk["stream"]; text: string }[] = [];
  #length = 0;

  /** Characters written so far. */
  get length(): number {
    return this.#length;
  }

  write(stream: OutputChunk["stream"], text: string): void {
    const last = this.#chunks.at(-1);
    if (last?.stream === stream) last.text += text;
    else this.#chunks.push({ stream, text });
    this.#length += text.length;
  }

  print(line: string): void {
    this.write("stdout", `${line}\n`);
  }

  complain(line: string): void {
    this.write("stderr", `${line}\n`);
  }

  end(status: 0 | 1): ToolResult {
    const output = this.#chunks;
    const textOf = (wanted: OutputChunk["stream"]): string =>
      output.map(({ stream, text }) => (stream === wanted ? text : "")).join("");
    return { status, stdout: textOf("stdout"), stderr: textOf("stderr"), output };
  }
}
