import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { descriptionJsonSchema } from "@plugbus/machine-description";
import { InputError } from "@plugbus/text-input";
import { Command, Option } from "commander";
import { exampleNames, examplePath } from "../frame/examples.js";
import { readInput, writeOutput } from "../frame/files.js";
import { print, printError } from "../frame/terminal.js";

interface InitFlags {
  readonly example: string;
  readonly force?: boolean;
}

const schemaFile = "plugbus.schema.json";

function schemaText(): string {
  return `${JSON.stringify(descriptionJsonSchema(), null, 2)}\n`;
}

function init(file: string, { example, force }: InitFlags): void {
  const text = new TextDecoder().decode(readInput(examplePath(example)));
  if (file === "-") {
    print(text);
    return;
  }
  if (!force && existsSync(file)) {
    throw new InputError({
      file,
      message: "it already exists; give another name, or --force to replace it",
    });
  }
  if (basename(file) === schemaFile)
    throw new InputError({ file, message: "that name is the schema's" });
  writeOutput(file, `# yaml-language-server: $schema=${schemaFile}\n${text}`);
  writeOutput(join(dirname(file), schemaFile), schemaText());
  printError(`Wrote ${file}, and ${schemaFile} for your editor. Next: plugbus boot ${file}\n`);
}

export function initCommand(): Command {
  return new Command("init")
    .description("write a commented description to start from")
    .argument("[file]", "where to write it, or - for standard output", "machine.yaml")
    .addOption(
      new Option("--example <name>", "the example to copy")
        .choices(exampleNames())
        .default("starter"),
    )
    .option("--force", "replace the file if it exists")
    .action(init);
}

export function schemaCommand(): Command {
  return new Command("schema")
    .description("print the JSON Schema of descriptions")
    .action(() => print(schemaText()));
}
