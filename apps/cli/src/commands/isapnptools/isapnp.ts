import { applyIsapnpConf, checkIsapnpConf } from "@plugbus/isapnptools";
import type { TextFile } from "@plugbus/isapnptools";
import { isInputError } from "@plugbus/text-input";
import type { Command } from "commander";
import { answerNo } from "../../frame/exit.js";
import { protectInputs } from "../../frame/files.js";
import { saveOutput } from "../../frame/outputs.js";
import { printError } from "../../frame/terminal.js";
import { readText, relay, setUpBench } from "./bench.js";
import type { BenchFlags } from "./bench.js";
import { formatRegisters } from "./registers.js";
import { ToolCommand } from "./tool-command.js";

interface IsapnpFlags extends BenchFlags {
  readonly check?: boolean;
  readonly registers?: string;
}

export function isapnpCommand(): Command {
  return new ToolCommand("isapnp")
    .description("Configure the ISA PnP cards of a machine from an isapnp.conf")
    .usage("(--machine <machine> | --host <host>) [options] <file>")
    .argument("<file>", "the isapnp.conf, or - for standard input")
    .option("--check", "compare the file with what the cards offer, and configure nothing")
    .option("--registers <file>", "write the cards' final registers to a file, or - to print them")
    .action(run);
}

async function run(file: string, flags: IsapnpFlags): Promise<void> {
  const bench = setUpBench(flags);
  protectInputs([file, ...bench.inputs], flags.registers);
  // This comes before the host is opened, so that a pnpdump at the other end of a pipe has left it.
  const conf = readConf(file, flags);
  if (!conf) {
    answerNo();
    return;
  }
  const tool = flags.check ? checkIsapnpConf : applyIsapnpConf;
  relay(await bench.run((host, taken) => tool(host, conf, taken)));
  if (flags.registers === undefined || !bench.virtual) return;
  saveOutput(flags.registers, formatRegisters(bench.virtual.description, bench.virtual.pc));
}

/** The original exits with 1 for a file that it cannot read. */
function readConf(file: string, flags: IsapnpFlags): TextFile | undefined {
  try {
    return readText(file, flags);
  } catch (error) {
    if (!isInputError(error)) throw error;
    printError(`Unable to open configuration file ${error.message}\n`);
    return undefined;
  }
}
