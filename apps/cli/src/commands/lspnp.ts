import { hexDigits, parseIdNames, readBiosNode } from "@plugbus/pnp-format";
import { BiosCallError, enumerateNodes, formatBiosNode, PnpBios } from "@plugbus/pnpbios-protocol";
import type { NodeList } from "@plugbus/pnpbios-protocol";
import { InputError, quoted } from "@plugbus/text-input";
import { createVirtualPc } from "@plugbus/virtual-pc";
import { Command } from "commander";
import { loadDescription } from "../frame/description.js";
import type { LoadedDescription } from "../frame/description.js";
import { encodingOption } from "../frame/encoding.js";
import type { EncodingFlag } from "../frame/encoding.js";
import { defaultExample } from "../frame/examples.js";
import { answerNo } from "../frame/exit.js";
import { nvramFile } from "../frame/nvram.js";
import { print, printError } from "../frame/terminal.js";

interface LspnpFlags extends EncodingFlag {
  readonly machine?: string;
  readonly verbose?: boolean;
  readonly boot?: boolean;
}

function complain(message: string): void {
  printError(["red", "plugbus: "], `${message}\n`);
  answerNo();
}

function readHandle(word: string): number {
  const digits = /^(?:0x)?([\da-f]{1,2})$/i.exec(word)?.[1];
  if (digits !== undefined) return parseInt(digits, 16);
  const message = `expected a node's number in hex, such as 0a, found ${quoted(word)}`;
  throw new InputError({ file: "lspnp", message });
}

function readNodes(loaded: LoadedDescription, flags: LspnpFlags): NodeList | undefined {
  const { host } = createVirtualPc(loaded.description, { nvram: nvramFile(loaded) });
  const bios = PnpBios.find(host);
  try {
    if (bios) return enumerateNodes(bios, flags.boot ? "nextBoot" : "current");
    complain(`${loaded.file} has no PnP BIOS; pnpdump lists ISA PnP cards`);
  } catch (error) {
    if (!(error instanceof BiosCallError)) throw error;
    complain(`the PnP BIOS lists no nodes: ${error.message}`);
  }
  return undefined;
}

function lspnp(first: string | undefined, rest: readonly string[], flags: LspnpFlags): void {
  const words = flags.machine === undefined || first === undefined ? rest : [first, ...rest];
  const handles = words.map(readHandle);
  const loaded = loadDescription(flags.machine ?? first ?? defaultExample, flags);
  const list = readNodes(loaded, flags);
  if (!list) return;

  const isWanted = ({ handle }: { handle: number }): boolean =>
    handles.length === 0 || handles.includes(handle);
  const options = {
    verbose: flags.verbose,
    names: parseIdNames(loaded.description.pnpIds?.text ?? ""),
  };
  const texts = list.nodes
    .filter(isWanted)
    .map(({ bytes }) => formatBiosNode(readBiosNode(bytes), options));
  print(texts.join(flags.verbose ? "\n" : ""));

  for (const { handle, error } of list.failures.filter(isWanted)) {
    complain(`node ${hexDigits(handle, 2)}: ${error.message}`);
  }
  const known = [...list.nodes, ...list.failures].map(({ handle }) => handle);
  for (const handle of handles.filter((each) => !known.includes(each))) {
    complain(`there is no node ${hexDigits(handle, 2)}`);
  }
}

export function lspnpCommand(): Command {
  return new Command("lspnp")
    .description("list the PnP BIOS's device nodes, as they are at power-on")
    .argument("[machine]", `a description file, or the name of an example (${defaultExample})`)
    .argument("[nodes...]", "only these nodes, by their numbers in hex")
    .option("--machine <machine>", "the same as the first argument")
    .option("-v, --verbose", "add flags, resources, possible resources and compatible ids")
    .option("-b, --boot", "ask for the configuration of the next boot")
    .addOption(encodingOption())
    .action(lspnp);
}
