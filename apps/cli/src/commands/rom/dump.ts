import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { checkImage, isDamaged } from "@plugbus/card-image";
import { printable, readCard } from "@plugbus/pnp-format";
import { InputError } from "@plugbus/text-input";
import { Command } from "commander";
import { answerNo } from "../../frame/exit.js";
import { saveOutput } from "../../frame/outputs.js";
import { print, printError } from "../../frame/terminal.js";
import { withHostOptions } from "../../hosts/flags.js";
import type { HostFlags } from "../../hosts/flags.js";

function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch {
    throw new InputError({ file: folder, message: "cannot make a folder of that name" });
  }
}

function saveCard(bytes: Uint8Array, number: number, folder: string): void {
  const { id, name } = readCard(bytes);
  // A damaged id can hold any character.
  const file = join(folder, `card${number}-${id.toUpperCase().replace(/\W/g, "_")}.bin`);
  saveOutput(file, bytes);
  print(["bold", file], `: ${id}${name && ` "${printable(name)}"`}, ${bytes.length} bytes\n`);
  if (!isDamaged(checkImage({ bytes, headerLength: 0, swapped: false }))) return;
  printError(`${file}: `, ["red", "damaged"], "; plugbus rom check says how\n");
  answerNo();
}

async function dump(flags: HostFlags & { output: string }): Promise<void> {
  if (!flags.host)
    throw new Error("say which PC to read with --host, such as --host serial:DEVICE");
  const { useHost } = await import("../../hosts/open.js");
  const { readPnpCards } = await import("../../hosts/scan.js");
  makeFolder(flags.output);
  const images = useHost(flags, {}, readPnpCards);
  images.forEach((bytes, index) => saveCard(bytes, index + 1, flags.output));
  if (images.length > 0) return;
  printError("No ISA PnP card answers.\n");
  answerNo();
}

export function dumpCommand(): Command {
  return withHostOptions(new Command("dump"))
    .description("save the identifier and resource data of each ISA PnP card in a PC")
    .option("-o, --output <folder>", "where to write the files", ".")
    .action(dump);
}
