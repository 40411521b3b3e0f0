import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { checkImage, isDamaged, loadDevices, romOf } from "@plugbus/card-image";
import { descriptionJsonSchema, writeDescription } from "@plugbus/machine-description";
import { InputError } from "@plugbus/text-input";
import { Command, Option } from "commander";
import { encodingOption, namesIn } from "../frame/encoding.js";
import type { EncodingFlag } from "../frame/encoding.js";
import { exampleDisk, exampleNames, examplePath } from "../frame/examples.js";
import { protectInputs, readInput } from "../frame/files.js";
import { saveOutput } from "../frame/outputs.js";
import { print, printError } from "../frame/terminal.js";
import { withHostOptions } from "../hosts/flags.js";
import type { HostFlags } from "../hosts/flags.js";
import { initDriver } from "./init-driver.js";
import { printNotes } from "./rom/open.js";

interface InitFlags extends EncodingFlag, HostFlags {
  readonly from?: string;
  readonly example: string;
  readonly driver?: boolean;
  readonly force?: boolean;
}

const schemaFile = "plugbus.schema.json";

function schemaText(): string {
  return `${JSON.stringify(descriptionJsonSchema(), null, 2)}\n`;
}

/** Describes the cards and the mainboard's devices that a listing or an image holds. */
function describeFile(file: string, flags: EncodingFlag): string {
  const { cards: images, firmware } = loadDevices(readInput(file), {
    file,
    encoding: flags.encoding,
  });
  if (images.length + firmware.length === 0)
    throw new InputError({ file, message: "it lists no devices" });
  const cards = images.map((image, index) => {
    const damage = isDamaged(checkImage(image))
      ? [`card ${index + 1} is damaged; plugbus rom check says how`]
      : [];
    return { rom: romOf(image), notes: [...(image.notes ?? []), ...damage] };
  });
  printNotes(file, [...new Set([...cards, ...firmware].flatMap(({ notes }) => notes))]);
  const notes = [`The devices in ${file === "-" ? "a listing" : basename(file)}.`];
  return writeDescription({ cards, firmware, notes }, namesIn(flags));
}

async function descriptionText(flags: InitFlags): Promise<string> {
  if (flags.host) {
    const { findMachine } = await import("../hosts/describe.js");
    return writeDescription(findMachine(flags), namesIn(flags));
  }
  if (flags.record !== undefined || flags.baud !== undefined) {
    throw new Error("--record and --baud go with --host");
  }
  if (flags.from !== undefined) return describeFile(flags.from, flags);
  return new TextDecoder().decode(readInput(examplePath(flags.example)));
}

async function init(name: string | undefined, flags: InitFlags): Promise<void> {
  if (flags.driver) {
    initDriver(name ?? ".", flags.force === true);
    return;
  }
  const file = name ?? "machine.yaml";
  if (flags.from !== undefined) protectInputs([flags.from], file);
  if (file === "-") {
    print(await descriptionText(flags));
    return;
  }
  if (!flags.force && existsSync(file)) {
    throw new InputError({
      file,
      message: "it already exists; give another name, or --force to replace it",
    });
  }
  if (basename(file) === schemaFile)
    throw new InputError({ file, message: "that name is the schema's" });
  const text = await descriptionText(flags);
  saveOutput(file, `# yaml-language-server: $schema=${schemaFile}\n${text}`);
  saveOutput(join(dirname(file), schemaFile), schemaText());
  const disk = exampleDisk(flags.example);
  // A disk of that name may hold the user's own files by now.
  if (disk && !existsSync(join(dirname(file), disk.name))) {
    saveOutput(join(dirname(file), disk.name), disk.make());
  }
  const next = `plugbus ${flags.host ? "plan" : "boot"} ${file}`;
  printError(`Wrote ${file}, and ${schemaFile} for your editor. Next: ${next}\n`);
}

export function initCommand(): Command {
  return withHostOptions(new Command("init"), ["example", "from", "driver"])
    .description("write a commented description to start from")
    .argument("[file]", "where to write it (machine.yaml by default), or - for standard output")
    .addOption(
      new Option("--example <name>", "the example to copy")
        .choices(exampleNames())
        .default("starter"),
    )
    .addOption(
      new Option(
        "--from <file>",
        "describe the devices in a listing from Linux or pnpdump, or in a card image",
      ).conflicts("example"),
    )
    .addOption(
      new Option(
        "--driver",
        "write a card, a driver and a test; [file] is then their folder",
      ).conflicts(["example", "from"]),
    )
    .addOption(encodingOption())
    .option("--force", "replace the file if it exists")
    .action(init);
}

export function schemaCommand(): Command {
  return new Command("schema")
    .description("print the JSON Schema of descriptions")
    .action(() => print(schemaText()));
}
