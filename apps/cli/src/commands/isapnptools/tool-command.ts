import { Command, CommanderError, Option } from "commander";
import type { ErrorOptions, ParseOptionsResult } from "commander";
import manifest from "../../../package.json" with { type: "json" };
import { encodingOption } from "../../frame/encoding.js";
import { printError } from "../../frame/terminal.js";
import { HOST_OPTIONS, withHostOptions } from "../../hosts/flags.js";

/** The usage errors that the original programs also know, and after which they exit with 0. */
const FORGIVEN = [
  "commander.unknownOption",
  "commander.optionMissingArgument",
  "commander.missingArgument",
  "commander.excessArguments",
];

/** A command with the manners of isapnptools: getopt's abbreviations, and help on stderr. */
export class ToolCommand extends Command {
  constructor(name: string) {
    super(name);
    this.option("--machine <machine>", "the description of the PC, or the name of an example");
    withHostOptions(this, ["machine", "registers"])
      .option("--gone <file>", "an isapnp.gone, which lists resources that are taken")
      .addOption(encodingOption())
      .addOption(new Option("-t, --max-realtime <seconds>", "accepted, and has no effect"))
      .version(`Version: ${name} from plugbus-${manifest.version}`, "-v, --version")
      .showHelpAfterError()
      .configureOutput({
        writeOut: printError,
        writeErr: printError,
        getOutHasColors: () => false,
      });
  }

  override parseOptions(args: string[]): ParseOptionsResult {
    const end = args.includes("--") ? args.indexOf("--") : args.length;
    return super.parseOptions(args.map((arg, at) => (at < end ? this.#spelledOut(arg) : arg)));
  }

  override error(message: string, details?: ErrorOptions): never {
    try {
      return super.error(message, details);
    } catch (error) {
      if (error instanceof CommanderError && FORGIVEN.includes(error.code)) error.exitCode = 0;
      throw error;
    }
  }

  /** Completes `--conf` to `--config`. The options that reach hardware must be written in full. */
  #spelledOut(arg: string): string {
    const [start] = /^--[^=]+/.exec(arg) ?? [];
    if (start === undefined) return arg;
    const [only, ...others] = this.options.filter(
      ({ long = "" }) => long.startsWith(start) && !HOST_OPTIONS.includes(long),
    );
    return only?.long && others.length === 0 ? only.long + arg.slice(start.length) : arg;
  }
}
