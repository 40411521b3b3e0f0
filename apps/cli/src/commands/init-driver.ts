import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError, printable } from "@plugbus/text-input";
import { examplesFolder } from "../frame/examples.js";
import { makeFolder, readInput } from "../frame/files.js";
import { saveOutput } from "../frame/outputs.js";
import { printError } from "../frame/terminal.js";

const FILES = ["machine.yaml", "card.ts", "driver.ts", "driver.test.ts"];

/** Copies the example of a card, its driver and their test. It writes all of the files or none. */
export function initDriver(folder: string, force: boolean): void {
  if (/^-$|\.(?:ya?ml|json|m?[jt]s)$/.test(folder)) {
    throw new InputError({ file: folder, message: "--driver writes four files, so name a folder" });
  }
  const taken = FILES.map((name) => join(folder, name)).find((file) => existsSync(file));
  if (taken !== undefined && !force) {
    const message = "it already exists; name another folder, or give --force to replace it";
    throw new InputError({ file: taken, message });
  }
  makeFolder(folder);
  for (const name of FILES) {
    saveOutput(join(folder, name), readInput(join(examplesFolder(), "driver", name)));
  }
  const where = folder === "." ? "" : `, in ${printable(folder)}`;
  printError(
    `Wrote ${FILES.join(", ")}. Next${where}:\n`,
    "  plugbus shell machine.yaml --driver driver.ts -c 'cat /dev/temperature'\n",
    "  plugbus test\n",
  );
}
