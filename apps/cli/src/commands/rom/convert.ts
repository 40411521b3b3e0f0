import { checkImage, fileBytesOf, imageToYaml } from "@plugbus/card-image";
import type { LoadedImage } from "@plugbus/card-image";
import type { Command } from "commander";
import { namesIn } from "../../frame/encoding.js";
import { isStandardOutput, protectInputs } from "../../frame/files.js";
import { saveOutput } from "../../frame/outputs.js";
import { printError } from "../../frame/terminal.js";
import { findingLine } from "./check.js";
import { imageCommand, openImage } from "./open.js";
import type { InputFlags } from "./open.js";

const DAMAGE_SHOWN = 10;

function mentionDamage(file: string, image: LoadedImage): void {
  const damage = checkImage(image).filter(
    ({ severity, code }) => severity === "damage" || code === "mixed-memory",
  );
  for (const finding of damage.slice(0, DAMAGE_SHOWN)) {
    printError(`${file}: `, ...findingLine(finding));
  }
  if (damage.length > DAMAGE_SHOWN) printError(`${file}: plugbus rom check lists the rest\n`);
}

export function decodeCommand(): Command {
  return imageCommand("decode", "print a card as YAML that can be edited and built")
    .argument("<file>", "a card in any form, or - for standard input")
    .option("-o, --output <file>", "write the YAML here")
    .action((file: string, flags: InputFlags & { output?: string }) => {
      protectInputs([file], flags.output);
      const image = openImage(file, flags);
      saveOutput(flags.output ?? "-", imageToYaml(image, namesIn(flags)));
      mentionDamage(file, image);
    });
}

export function buildCommand(): Command {
  return imageCommand("build", "make a raw EEPROM image from card YAML")
    .argument("<file>", "card YAML or a card in any other form, or - for standard input")
    .requiredOption("-o, --output <file>", "the image to write, or - for standard output")
    .action((file: string, flags: InputFlags & { output: string }) => {
      protectInputs([file], flags.output);
      if (isStandardOutput(flags.output) && process.stdout.isTTY) {
        throw new Error("an image is not text; write it to a file or a pipe");
      }
      const image = openImage(file, flags);
      saveOutput(flags.output, fileBytesOf(image));
      mentionDamage(file, image);
    });
}
