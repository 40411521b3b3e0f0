import {
  checkImage,
  fileBytesOf,
  fixChecksums,
  headerNotes,
  isDamaged,
  repairImage,
} from "@plugbus/card-image";
import type { ByteChange, CardImage, Repair, RepairProposal } from "@plugbus/card-image";
import { hex } from "@plugbus/pnp-format";
import { Option } from "commander";
import type { Command } from "commander";
import { answerNo } from "../../frame/exit.js";
import { isStandardOutput, protectInputs } from "../../frame/files.js";
import { saveOutput } from "../../frame/outputs.js";
import { print } from "../../frame/terminal.js";
import type { Span } from "../../frame/terminal.js";
import { describeOffset, findingLine } from "./check.js";
import { imageCommand, openImage, parseOrdinal, printNotes } from "./open.js";
import type { InputFlags } from "./open.js";

interface RepairFlags extends InputFlags {
  readonly output?: string;
  readonly checksumsOnly?: true;
  readonly pick?: number;
}

const verdicts: Readonly<Record<Repair["verdict"], Span>> = {
  undamaged: ["green", "no damage; nothing to repair\n"],
  likely: [
    "green",
    "likely: these flips explain all the damage far better than any others, though 8-bit checksums prove nothing\n",
  ],
  unsure: [
    "yellow",
    "not sure: the result passes the check, but may not be what the card held; compare it with a second dump\n",
  ],
  failed: ["red", "failed: a few flipped bits do not explain this damage\n"],
};

function printChanges(changes: readonly ByteChange[], indent = ""): void {
  for (const { offset, from, to, reason, before, after } of changes) {
    const meaning = reason === "flipped" ? `${before} -> ${after}` : "recomputed to fit the rest";
    print(`${indent}${describeOffset(offset)}: ${hex(from, 2)} -> ${hex(to, 2)}, ${meaning}\n`);
  }
}

function printCandidates({ candidates }: Repair): void {
  for (const [index, { probability, changes }] of candidates.entries()) {
    const percent = Math.min(99, Math.max(1, Math.round(100 * probability)));
    print(["bold", `candidate ${index + 1}`], `, about ${percent}% (--pick ${index + 1})\n`);
    printChanges(changes, "  ");
  }
}

/** Reports the repair that the flags ask for, and returns it. */
function propose(image: CardImage, { checksumsOnly, pick }: RepairFlags): RepairProposal {
  if (checksumsOnly) {
    const fixed = fixChecksums(image);
    printChanges(fixed.changes);
    if (fixed.changes.length === 0) print("there is no checksum to put right\n");
    return fixed;
  }
  const repair = repairImage(image);
  if (pick !== undefined) {
    const picked = repair.candidates[pick - 1];
    if (!picked) throw new Error(`no candidate ${pick}; there are ${repair.candidates.length}`);
    printChanges(picked.changes);
    return picked;
  }
  printChanges(repair.changes);
  print(verdicts[repair.verdict]);
  if (repair.verdict === "unsure" || repair.verdict === "failed") {
    if (repair.candidates.length > 1) printCandidates(repair);
    answerNo();
  }
  return repair;
}

export function repairCommand(): Command {
  const pick = new Option("--pick <number>", "take this one of the listed candidates")
    .argParser(parseOrdinal)
    .conflicts("checksumsOnly");
  return imageCommand("repair", "find flipped bits and fix checksums; exit 1 if it is not sure")
    .argument("<file>", "a card in any form, or - for standard input; it is never changed")
    .option("-o, --output <file>", "write the repaired raw image here")
    .option("--checksums-only", "trust the content, and only make the checksums fit it")
    .addOption(pick)
    .action((file: string, flags: RepairFlags) => {
      const { output } = flags;
      protectInputs([file], output);
      if (output !== undefined && isStandardOutput(output)) {
        throw new Error("standard output takes the report; name a file with -o");
      }
      const { image, changes } = propose(openImage(file, flags), flags);
      const remaining = checkImage(image);
      if (isDamaged(remaining)) {
        for (const finding of remaining) print("still ", ...findingLine(finding));
        answerNo();
      }
      if (output !== undefined) {
        if (changes.length > 0) printNotes(file, headerNotes(image).notes);
        saveOutput(output, fileBytesOf(image));
        print(`wrote ${output}\n`);
      } else if (changes.length > 0) print("nothing was written; -o FILE saves this repair\n");
    });
}
