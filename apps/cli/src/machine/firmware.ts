import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import type { FirmwareReader } from "@plugbus/pc-resources";
import { InputError } from "@plugbus/text-input";
import { readNamedFile } from "../frame/files.js";

/** Finds firmware in the first of the folders that has it. */
export function firmwareIn(folders: readonly string[]): FirmwareReader {
  for (const file of folders) {
    if (existsSync(file) && statSync(file).isDirectory()) continue;
    throw new InputError({ file, message: "--firmware needs a folder, and this is none" });
  }
  return (name) => {
    const file = folders.map((folder) => join(folder, name)).find((path) => existsSync(path));
    return file === undefined ? undefined : readNamedFile(file);
  };
}
