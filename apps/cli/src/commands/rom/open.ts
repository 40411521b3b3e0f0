import { headerName, loadImage } from "@plugbus/card-image";
import type { ImageFormat, LoadedImage } from "@plugbus/card-image";
import { Command, InvalidArgumentError } from "commander";
import { encodingOption } from "../../frame/encoding.js";
import type { EncodingFlag } from "../../frame/encoding.js";
import { readInput } from "../../frame/files.js";
import { printError } from "../../frame/terminal.js";

export interface InputFlags extends EncodingFlag {
  readonly card?: number | undefined;
}

const formatNames: Readonly<Record<ImageFormat, string>> = {
  raw: "raw image",
  yaml: "card YAML",
  "intel-hex": "Intel HEX",
  "hex-dump": "hex dump",
  array: "array in source code",
  pnpdump: "rebuilt from pnpdump text",
  "proc-isapnp": "rebuilt from /proc/isapnp",
  sysfs: "rebuilt from sysfs text",
};

export function parseOrdinal(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Expected a number from 1.");
  return Number(text);
}

/** A subcommand that reads cards, with the options for that. */
export function imageCommand(name: string, description: string): Command {
  return new Command(name)
    .description(description)
    .option("--card <number>", "which card to take from a file of several", parseOrdinal)
    .addOption(encodingOption());
}

export function openImage(file: string, { encoding, card }: InputFlags): LoadedImage {
  const image = loadImage(readInput(file), { file, encoding, card });
  printNotes(file, image.notes);
  return image;
}

export function printNotes(file: string, notes: readonly string[] = []): void {
  for (const note of notes) printError(`${file}: `, ["yellow", "warning"], `: ${note}\n`);
}

/** What was recognised, such as "Intel HEX, 512 bytes, ESS ES1868 header". */
export function describeForm(image: LoadedImage): string {
  return [
    formatNames[image.format],
    `${image.bytes.length} bytes`,
    headerName(image) ?? [],
    image.swapped ? "byte pairs swapped" : [],
  ]
    .flat()
    .join(", ");
}
