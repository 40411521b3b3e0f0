import { statSync } from "node:fs";
import { bridgeFloppy } from "@plugbus/hosts";
import type { BridgeFloppyOptions } from "@plugbus/hosts";
import { InputError } from "@plugbus/text-input";
import { Command } from "commander";
import { isStandardOutput } from "../frame/files.js";
import { saveOutput } from "../frame/outputs.js";
import { printError } from "../frame/terminal.js";
import { baudOption, parseCount } from "../hosts/flags.js";

function writeFloppy({ output, ...options }: BridgeFloppyOptions & { output: string }): void {
  const image = bridgeFloppy(options);
  if (isStandardOutput(output)) {
    if (process.stdout.isTTY) throw new Error("an image is not text; write it to a file or a pipe");
  } else if (statSync(output, { throwIfNoEntry: false })?.isFile() === false) {
    // One wrong letter in a device's name would destroy a hard disk.
    const message = "not an ordinary file; write an image, and copy that to the floppy with dd";
    throw new InputError({ file: output, message });
  }
  saveOutput(output, image);
  const baud = options.baud === undefined ? "" : ` --baud ${options.baud}`;
  printError(`Wrote ${output}. Copy it to a floppy, boot the old PC from that, and then run:\n`);
  printError(`  plugbus rom dump --host serial:DEVICE${baud}\n`);
}

export function bridgeCommand(): Command {
  return new Command("bridge")
    .description("write the boot floppy that puts an old PC at the end of --host serial:DEVICE")
    .requiredOption("-o, --output <file>", "the image to write, or - for standard output")
    .option("--com <number>", "the old PC's serial port, 1 to 4; 1 by default", parseCount)
    .addOption(baudOption("the rate on the cable"))
    .option("--size <KiB>", "the disk: 360, 720, 1200 or 1440, the default", parseCount)
    .action(writeFloppy);
}
