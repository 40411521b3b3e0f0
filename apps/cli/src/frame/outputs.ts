// Writing results without losing a card: a dump may be the only copy of its EEPROM.
import { accessSync, constants, existsSync, lstatSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { loadImage } from "@plugbus/card-image";
import { InputError, isInputError } from "@plugbus/text-input";
import { isSameFile, isStandardOutput, readInput, writeOutput } from "./files.js";
import { printError } from "./terminal.js";

/** How the readers of card files start their messages. Such a file held a card, and may be mended. */
const FAULTY_CARD_FILE =
  /^(?:Intel HEX|hex dump|array|pnpdump listing|\/proc\/isapnp|sysfs listing):/;

function holdsCard(contents: Uint8Array, file: string): boolean {
  try {
    const { format } = loadImage(contents, { file, card: 1 });
    // Our own listing of a described machine can be made again.
    return format !== "pnpdump" || !Buffer.from(contents.subarray(0, 200)).includes("plugbus");
  } catch (error) {
    if (!isInputError(error)) throw error;
    return error.problems.some(({ message }) => FAULTY_CARD_FILE.test(message));
  }
}

/** The contents of an ordinary file that is about to be replaced, if they can be read. */
function replacedContents(file: string): Buffer | undefined {
  try {
    accessSync(file, constants.W_OK);
    return statSync(file).isFile() ? Buffer.from(readInput(file)) : undefined;
  } catch {
    return undefined;
  }
}

/** Copies a file to the first of FILE.bak, FILE.bak2... that is free or holds the same already. */
function keepCopy(file: string, contents: Buffer): string {
  for (let number = 1; ; number++) {
    const copy = `${file}.bak${number > 1 ? number : ""}`;
    const existing = lstatSync(copy, { throwIfNoEntry: false });
    if (existing) {
      if (existing.isFile() && replacedContents(copy)?.equals(contents)) return copy;
      continue;
    }
    writeOutput(copy, contents, statSync(file).mode);
    return copy;
  }
}

/** Writes as `writeOutput` does, but first keeps a card that the file holds under another name. */
export function saveOutput(file: string, data: string | Uint8Array, mode?: number): void {
  const old = isStandardOutput(file) ? undefined : replacedContents(file);
  if (old && !old.equals(Buffer.from(data)) && holdsCard(old, file)) {
    printError(`${file} held a card, which is kept as ${keepCopy(file, old)}\n`);
  }
  writeOutput(file, data, mode);
}

/** Refuses one ordinary file for two outputs, of which the second would replace the first. */
export function refuseSharedOutput(first: string, second: string | undefined): void {
  if (second === undefined || isStandardOutput(first) || isStandardOutput(second)) return;
  const place = (file: string): string =>
    existsSync(dirname(file)) ? join(realpathSync(dirname(file)), basename(file)) : file;
  if (existsSync(first) ? isSameFile(first, second) : place(first) === place(second)) {
    throw new InputError({ file: second, message: "two outputs cannot go to one file" });
  }
}
