import type { Host } from "@plugbus/host-io";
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
import { usesHostOptions } from "../../hosts/flags.js";
import type { HostFlags } from "../../hosts/flags.js";

export interface BenchFlags extends EncodingFlag, HostFlags {
  readonly machine?: string | undefined;
  readonly gone?: string | undefined;
}

/** A PC on which no kernel runs. A virtual one has just been switched on. */
export interface Bench {
  /** Left out if --host has chosen other hardware. */
  readonly virtual?: { readonly description: MachineDescription; readonly pc: VirtualPc };
  /** The files that were read for it. */
  readonly inputs: readonly string[];
  /** Runs a tool on the PC, telling it what the cards must keep off. Only this opens a host. */
  run<Result>(tool: (host: Host, taken: TakenOptions) => Result): Promise<Result>;
}

export function readText(file: string, { encoding }: EncodingFlag): TextFile {
  return { file, text: decodeText(readInput(file), encoding) };
}

export function setUpBench(flags: BenchFlags): Bench {
  return flags.host ? benchOnHost(flags) : virtualBench(flags);
}

function readGone(flags: BenchFlags): TextFile | undefined {
  return flags.gone === undefined ? undefined : readText(flags.gone, flags);
}

function benchOnHost(flags: BenchFlags): Bench {
  const gone = readGone(flags);
  return {
    inputs: gone ? [gone.file] : [],
    async run(tool) {
      const { useHost } = await import("../../hosts/open.js");
      return useHost(flags, {}, (host) => {
        const reserved = host.reserved.map((held) => ({ ...held, holder: "the serial bridge" }));
        return tool(host, { gone, reserved });
      });
    },
  };
}

function virtualBench(flags: BenchFlags): Bench {
  if (flags.machine === undefined) {
    throw new Error("say which PC to use with --machine FILE or --host, or try --machine 486");
  }
  const { description, file, resolve } = loadDescription(flags.machine, {
    encoding: flags.encoding,
    checks: descriptionChecks(),
  });
  const gone = readGone(flags);
  // Existing files write IRQ 0 and DMA 4 to mean "none", so isapnp does not count the board's own.
  const board = new Set(boardReservations().map(({ holder }) => holder));
  const reserved = heldResources(description).filter(({ holder }) => !board.has(holder));
  const images = description.isapnp.map(({ source }) => resolve(source));
  const pc = createVirtualPc(description);
  const [biosReadPort] = description.isapnp.flatMap(
    (_, index) => pc.isaPnpCard(index).readPort ?? [],
  );
  const taken = { gone, reserved, biosReadPort };
  return {
    virtual: { description, pc },
    inputs: [file, ...(gone ? [gone.file] : []), ...images],
    async run(tool) {
      if (!usesHostOptions(flags)) return tool(pc.host, taken);
      const { useHost } = await import("../../hosts/open.js");
      return useHost(flags, { pc }, (host) => tool(host, taken));
    },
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
