import type { TakenOptions, TextFile, ToolResult } from "@plugbus/isapnptools";
import { descriptionChecks, heldResources } from "@plugbus/machine";
import type { MachineDescription } from "@plugbus/machine-description";
import { boardReservations } from "@plugbus/resource-solver";
import { decodeText } from "@plugbus/text-input";
import { createVirtualPc } from "@plugbus/virtual-pc";
import type { VirtualPc } from "@plugbus/virtual-pc";
import { loadDescription } from "../../frame/description.js";
import type { EncodingFlag } from "../../frame/encoding.js";
import { answerNo } from "../../frame/exit.js";
import { readInput } from "../../frame/files.js";
import { print, printError } from "../../frame/terminal.js";

export interface BenchFlags extends EncodingFlag {
  readonly machine?: string | undefined;
  readonly gone?: string | undefined;
}

/** A freshly powered PC on which no kernel runs, and what its cards must keep off. */
export interface Bench {
  readonly description: MachineDescription;
  readonly pc: VirtualPc;
  readonly taken: TakenOptions;
  /** The files that were read for it. */
  readonly inputs: readonly string[];
}

export function readText(file: string, { encoding }: EncodingFlag): TextFile {
  return { file, text: decodeText(readInput(file), encoding) };
}

export function setUpBench(flags: BenchFlags): Bench {
  if (flags.machine === undefined) {
    throw new Error("say which PC to use with --machine FILE, or try --machine 486");
  }
  const { description, file, resolve } = loadDescription(flags.machine, {
    encoding: flags.encoding,
    checks: descriptionChecks(),
  });
  const gone = flags.gone === undefined ? undefined : readText(flags.gone, flags);
  // Existing files write IRQ 0 and DMA 4 to mean "none", so isapnp does not count the board's own.
  const board = new Set(boardReservations().map(({ holder }) => holder));
  const reserved = heldResources(description).filter(({ holder }) => !board.has(holder));
  const images = description.isapnp.map(({ source }) => resolve(source));
  const pc = createVirtualPc(description);
  const [biosReadPort] = description.isapnp.flatMap(
    (_, index) => pc.isaPnpCard(index).readPort ?? [],
  );
  return {
    description,
    pc,
    taken: { gone, reserved, biosReadPort },
    inputs: [file, ...(gone ? [gone.file] : []), ...images],
  };
}

/** Prints what a tool printed, and takes over its exit status. */
export function relay({ output, status }: Pick<ToolResult, "output" | "status">): void {
  for (const { stream, text } of output) {
    if (stream === "stderr") printError(text);
    else printWithEscapes(text);
  }
  if (status !== 0) answerNo();
}

/** A bell or a form feed can only come from `\a` or `\f` in a NAME, which asks for just that. */
function printWithEscapes(text: string): void {
  text.split(/([^\P{Cc}\n\t])/u).forEach((piece) => {
    if (piece === "\x07" || piece === "\f") process.stdout.write(piece);
    else print(piece);
  });
}
