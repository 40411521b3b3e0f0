import { pnpdump } from "@plugbus/isapnptools";
import { isInputError } from "@plugbus/text-input";
import type { Command, ParseOptionsResult } from "commander";
import { answerNo } from "../../frame/exit.js";
import { protectInputs } from "../../frame/files.js";
import { refuseSharedOutput, saveOutput } from "../../frame/outputs.js";
import { print, printError } from "../../frame/terminal.js";
import { isRealHardware } from "../../hosts/flags.js";
import { relay, setUpBench } from "./bench.js";
import type { BenchFlags } from "./bench.js";
import { ToolCommand } from "./tool-command.js";

interface PnpdumpFlags extends BenchFlags {
  readonly config?: boolean;
  readonly masks?: boolean;
  readonly dumpregs?: boolean;
  readonly debugIsolate?: boolean;
  readonly ignorecsum?: boolean;
  readonly reset?: boolean;
  readonly outputfile?: string;
  readonly script?: string | true;
}

const STDOUT = "-";
const UNSEEN_HARDWARE =
  "a scan sees neither jumpered cards nor the mainboard's devices; list what they use with --gone\n";

class PnpdumpCommand extends ToolCommand {
  /** In `--script 0x273` the number is the read port, as the original's takes a file only after `=`. */
  override parseOptions(args: string[]): ParseOptionsResult {
    const isBare = (arg: string, at: number): boolean =>
      arg === "--script" && /^\d[\da-fhx]*$/i.test(args[at + 1] ?? "");
    return super.parseOptions(args.map((arg, at) => (isBare(arg, at) ? `${arg}=${STDOUT}` : arg)));
  }
}

export function pnpdumpCommand(): Command {
  return new PnpdumpCommand("pnpdump")
    .description("List the ISA PnP cards of a machine as an isapnp.conf")
    .usage("(--machine <machine> | --host <host>) [options] [[devs] readport]")
    .argument("[devs]", "do not isolate, but read this many cards that a BIOS has numbered")
    .argument("[readport]", "the first read port to try (0x273), or the one that the BIOS chose")
    .option("-c, --config", "choose settings that do not conflict, and uncomment them")
    .option("-m, --masks", "show IRQs and DMA channels as masks")
    .option("-d, --dumpregs", "show each card's registers too")
    .option("-D, --debug-isolate", "show both reads of every isolation bit")
    .option("-i, --ignorecsum", "accept identifiers whose checksum is wrong")
    .option("-r, --reset", "return the cards to their power-on settings first")
    .option("-o, --outputfile <file>", "write the listing to a file")
    .option(
      "-s, --script [file]",
      "save a bash script of the settings, or print it instead of the listing",
    )
    .action(run);
}

async function run(
  first: string | undefined,
  second: string | undefined,
  flags: PnpdumpFlags,
): Promise<void> {
  const bench = setUpBench(flags);
  const scriptFile = flags.script === true ? STDOUT : flags.script;
  const { outputfile = STDOUT } = flags;
  protectInputs(bench.inputs, outputfile);
  protectInputs(bench.inputs, scriptFile);
  refuseSharedOutput(outputfile, scriptFile);

  if (flags.config && flags.gone === undefined && isRealHardware(flags)) {
    printError(["yellow", "plugbus: "], UNSEEN_HARDWARE);
  }

  const options = {
    config: flags.config,
    masks: flags.masks,
    dumpRegisters: flags.dumpregs,
    debugIsolate: flags.debugIsolate,
    ignoreChecksum: flags.ignorecsum,
    reset: flags.reset,
    ...(second === undefined ? { readPort: first } : { cardCount: first, readPort: second }),
  };
  const result = await bench.run((host, taken) => pnpdump(host, { ...taken, ...options }));
  relay({ ...result, output: result.output.filter(({ stream }) => stream === "stderr") });
  if (result.status !== 0) return;

  const isSaved = outputfile !== STDOUT && save(outputfile, result.stdout, 0o666);
  if (!isSaved && scriptFile !== STDOUT) print(result.stdout);
  if (scriptFile === STDOUT) print(result.script);
  else if (scriptFile !== undefined && !save(scriptFile, result.script, 0o777)) answerNo();
}

/** Reports a file that cannot be written, and says whether it was. */
function save(file: string, text: string, mode: number): boolean {
  try {
    saveOutput(file, text, mode);
    return true;
  } catch (error) {
    if (!isInputError(error)) throw error;
    printError(`${error.message}\n`);
    return false;
  }
}
