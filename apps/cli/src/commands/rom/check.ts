import { annotateImage, checkImage, isDamaged, romOf } from "@plugbus/card-image";
import type { CardImage, Finding, ImageRegion } from "@plugbus/card-image";
import { hex, hexBytes, hexDigits, printable, readCard } from "@plugbus/pnp-format";
import { recode } from "@plugbus/text-input";
import type { Command } from "commander";
import { namesIn } from "../../frame/encoding.js";
import { answerNo, reportFailure } from "../../frame/exit.js";
import { print, printJson } from "../../frame/terminal.js";
import type { Span } from "../../frame/terminal.js";
import { describeForm, imageCommand, openImage } from "./open.js";
import type { InputFlags } from "./open.js";

const BYTES_PER_ROW = 8;
const BYTES_COLUMN = 3 * BYTES_PER_ROW;

export function describeOffset(offset: number): string {
  return `offset ${offset} (${hex(offset)})`;
}

export function findingLine({ severity, offset, message }: Finding): Span[] {
  const colour = severity === "damage" ? "red" : "yellow";
  return [[colour, severity], ` at ${describeOffset(offset)}: ${message}\n`];
}

function printRegion(image: CardImage, { offset, end, depth, text }: ImageRegion): void {
  let previous = "";
  let repeating = false;
  for (let at = offset; at < end; at += BYTES_PER_ROW) {
    const row = hexBytes(image.bytes.subarray(at, Math.min(end, at + BYTES_PER_ROW)));
    const label = at === offset ? ` ${"  ".repeat(depth)}${text}` : "";
    if (row !== previous) {
      print(["dim", hexDigits(at, 4)], `  ${label ? row.padEnd(BYTES_COLUMN) : row}${label}\n`);
    } else if (!repeating) print(["dim", "*\n"]);
    repeating = row === previous;
    previous = row;
  }
}

/** Each tag's bytes beside their meaning, with the findings under the tag that they concern. */
function printHexView(image: CardImage, findings: readonly Finding[]): void {
  const waiting = findings.toReversed();
  for (const region of annotateImage(image)) {
    printRegion(image, region);
    const isLast = region.end === image.bytes.length;
    for (let next; (next = waiting.at(-1)) && (isLast || next.offset < region.end); waiting.pop()) {
      print("      ^ ", ...findingLine(next));
    }
  }
}

function checkFile(file: string, flags: InputFlags & { hex?: true; json?: true }): void {
  const image = openImage(file, flags);
  const findings = checkImage(image);
  const damaged = isDamaged(findings);
  if (damaged) answerNo();
  const { id, name: stored, devices } = readCard(romOf(image));
  const name = recode(stored, "windows-1252", namesIn(flags).encoding ?? "windows-1252") ?? stored;
  if (flags.json) {
    const { format, headerLength, swapped, notes } = image;
    printJson({ file, format, headerLength, swapped, id, name, damaged, findings, notes });
    return;
  }
  print(["bold", file], `: ${describeForm(image)}\n`);
  const deviceIds = devices.map(({ ids }) => ids[0]).join(", ");
  print(`${id}${name && ` "${printable(name)}"`}: ${deviceIds || "no logical devices"}\n`);
  if (flags.hex) printHexView(image, findings);
  else for (const finding of findings) print(...findingLine(finding));
  if (damaged) print(["red", "damaged; plugbus rom repair may help\n"]);
  else print(["green", image.notes ? "no damage in what the text shows\n" : "no damage\n"]);
}

export function checkCommand(): Command {
  return imageCommand("check", "name each fault with its byte offset; exit 1 if there is damage")
    .argument("<file...>", "cards in any form, or - for standard input")
    .option("--hex", "show every byte beside its meaning")
    .option("--json", "print one line of JSON a file")
    .action((files: string[], flags: InputFlags) => {
      for (const file of files) {
        try {
          checkFile(file, flags);
        } catch (error) {
          reportFailure(error);
        }
      }
    });
}
