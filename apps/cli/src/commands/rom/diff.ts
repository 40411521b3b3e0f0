import { diffImages } from "@plugbus/card-image";
import type { Command } from "commander";
import { answerNo } from "../../frame/exit.js";
import { print } from "../../frame/terminal.js";
import { imageCommand, openImage } from "./open.js";
import type { InputFlags } from "./open.js";

export function diffCommand(): Command {
  return imageCommand("diff", "compare two cards by meaning; exit 1 if they differ in it")
    .argument("<before>", "a card in any form")
    .argument("<after>", "another")
    .action((first: string, second: string, flags: InputFlags) => {
      const differences = diffImages(openImage(first, flags), openImage(second, flags));
      for (const [index, { place, before, after }] of differences.entries()) {
        if (place !== differences[index - 1]?.place) print(["bold", `${place}\n`]);
        if (before !== undefined) print(["red", `  - ${before}\n`]);
        if (after !== undefined) print(["green", `  + ${after}\n`]);
      }
      if (differences.some(({ significant }) => significant)) answerNo();
      else print(differences.length > 0 ? "the same card, stored differently\n" : "identical\n");
    });
}
